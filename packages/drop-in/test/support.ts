import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { loadSync } from '@grpc/proto-loader';
import * as dropIn from '@switchyard/drop-in';
import { onTestFinished } from 'vitest';

export const echoPath = fileURLToPath(new URL('../../examples/src/echo.proto', import.meta.url));
export const definition = loadSync(echoPath, { defaults: true })['demo.Echo'];
export const echo = { unary: (call, done) => done(null, call.request) };

export const bind = (server, address, credentials = dropIn.ServerCredentials.createInsecure()) =>
  promisify(server.bindAsync).call(server, address, credentials);

export async function serve(handlers = echo, { address = '127.0.0.1:0', credentials, options } = {}) {
  const server = new dropIn.Server(options);
  onTestFinished(() => server.forceShutdown());
  server.addService(definition, handlers);
  const port = await bind(server, address, credentials);
  return { server, address: address.replace(/:0$/, `:${port}`) };
}

export function connect(address, options = {}, credentials = dropIn.credentials.createInsecure()) {
  const client = new (dropIn.makeClientConstructor(definition, 'Echo'))(address, credentials, options);
  onTestFinished(() => client.close());
  return client;
}

export const unary = (client, note = {}, ...extras) => promisify(client.unary).call(client, note, ...extras);

export function metadataOf(entries, grpc = dropIn) {
  const metadata = new grpc.Metadata();
  for (const [key, value] of Object.entries(entries)) metadata.set(key, value);
  return metadata;
}

export function deferred() {
  let resolve: (value?: unknown) => void;
  return Object.assign(
    new Promise((settle) => {
      resolve = settle;
    }),
    { resolve },
  );
}
