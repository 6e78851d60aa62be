import { once } from 'node:events';
import http2 from 'node:http2';
import { createChannel, createClient, createHttp2Handler, createServer } from '@switchyard/grpc';
import { onTestFinished } from 'vitest';
import { Raw } from '../../../../transports/http2/test/wire/service.js';

export { Raw };

export const KIB = 1024;
export const MIB = 1024 * KIB;
export const TRANSPORTS = ['tcp', 'shm', 'inproc', 'mount', 'ws'];

let lastName = 0;

export async function listenOn(server, transport) {
  if (transport === 'tcp') return (await server.listen('tcp:127.0.0.1:0')).address;
  if (transport === 'ws') return (await server.listen('ws://127.0.0.1:0')).address;
  if (transport === 'web') return (await server.listen('web:http://127.0.0.1:0')).address;
  if (transport !== 'mount') return (await server.listen(`${transport}:bundle-${process.pid}-${++lastName}`)).address;
  const host = http2.createServer(createHttp2Handler(server));
  await once(host.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void host.close());
  return `tcp:127.0.0.1:${host.address().port}`;
}

export function connect(address, options) {
  const channel = createChannel(address, options);
  onTestFinished(() => channel.close());
  return { channel, client: createClient(Raw, channel) };
}

/** A server of raw messages on one transport, and a client for it. */
export async function serve(transport, handlers, options = {}) {
  const server = createServer(options);
  onTestFinished(() => server.close());
  server.addService(Raw, { unary: (request) => request, ...handlers });
  const address = await listenOn(server, transport);
  return { server, address, ...connect(address) };
}

export function gate() {
  const result = {};
  result.opened = new Promise((open) => Object.assign(result, { open }));
  return result;
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export async function collect(messages) {
  const all = [];
  for await (const message of messages) all.push(message);
  return all;
}

export const failureOf = (promise) =>
  promise.then(
    () => 'the call succeeded',
    (error) => error,
  );
