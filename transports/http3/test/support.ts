import { bytesCodec, createChannel, createClient, createDefaultRegistry, createServer, tls } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { expect, onTestFinished } from 'vitest';
import { http3Transport } from '../src/index.js';

export const certificates = makeCertificates();
export const portOf = (address) => Number(address.split(':').at(-1));
export const registryWith = (options?) => createDefaultRegistry().register(http3Transport(options));
export const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

const method = (name, requestStream, responseStream) => ({
  path: `/test.Bytes/${name}`,
  requestStream,
  responseStream,
  requestCodec: bytesCodec,
  responseCodec: bytesCodec,
});
export const Bytes = {
  name: 'test.Bytes',
  methods: {
    unary: method('Unary', false, false),
    down: method('Down', false, true),
    bidi: method('Bidi', true, true),
  },
};

export async function serve({
  address = 'h3:127.0.0.1:0',
  handlers,
  transport,
  credentials = tls(certificates.server),
  ...options
} = {}) {
  const server = createServer({ registry: registryWith(transport), ...options });
  onTestFinished(() => server.close());
  server.addService(Bytes, { unary: (bytes) => bytes, down: () => [], bidi: (requests) => requests, ...handlers });
  return { server, address: (await server.listen(address, { credentials })).address };
}

export function dial(address, { transport, ...options } = {}) {
  const credentials = tls({ ca: certificates.ca });
  const channel = createChannel(address, { registry: registryWith(transport), credentials, ...options });
  onTestFinished(() => channel.close());
  return { channel, ...createClient(Bytes, channel) };
}
