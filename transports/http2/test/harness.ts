import { fileURLToPath } from 'node:url';
import { createChannel, createClient } from '@switchyard/client';
import { loadProto } from '@switchyard/protobuf';
import { createRegistry } from '@switchyard/registry';
import { createServer } from '@switchyard/server';
import { tcpTransport, unixAbstractTransport, unixTransport } from '@switchyard/transport-http2';
import { expect, onTestFinished } from 'vitest';

export const PROTO_PATH = fileURLToPath(new URL('../../../packages/examples/src/echo.proto', import.meta.url));
export const Echo = (await loadProto(PROTO_PATH)).service('demo.Echo');

export const echoHandlers = {
  unary: async (note) => note,
  async *down(note) {
    for (let n = 0; n < note.n; n++) yield { payload: note.payload, n };
  },
  async up(notes) {
    const payloads = [];
    for await (const note of notes) payloads.push(note.payload);
    return { payload: Buffer.concat(payloads), n: payloads.length };
  },
  async *bidi(notes) {
    yield* notes;
  },
};

function registryOf(http2, transport) {
  return createRegistry(
    transport ? [transport] : [tcpTransport(http2), unixTransport(http2), unixAbstractTransport(http2)],
  );
}

export async function serve({ address = 'tcp:127.0.0.1:0', http2, transport, credentials, handlers, ...options } = {}) {
  const server = createServer({ registry: registryOf(http2, transport), ...options });
  onTestFinished(() => server.close());
  server.addService(Echo, { ...echoHandlers, ...handlers });
  const listener = await server.listen(address, { credentials });
  return { server, listener, address: listener.address, port: Number(listener.address.split(':').at(-1)) };
}

export function dial(address, { http2, transport, ...options } = {}) {
  const channel = createChannel(address, { registry: registryOf(http2, transport), ...options });
  onTestFinished(() => channel.close());
  return { channel, client: createClient(Echo, channel) };
}

export async function collect(iterable) {
  const values = [];
  for await (const value of iterable) values.push(value);
  return values;
}

/** Bytes in which a shifted or repeated piece shows. */
export function pattern(size) {
  const bytes = Buffer.allocUnsafe(size);
  for (let i = 0; i < size; i++) bytes[i] = i ^ (i >> 8) ^ (i >> 16);
  return bytes;
}

export async function expectFourShapes(client, size, options) {
  const payload = pattern(size);
  const notes = [0, 1].map((n) => ({ payload, n }));
  const summary = (note) => [note.n, payload.equals(note.payload)];
  const both = [
    [0, true],
    [1, true],
  ];
  expect(summary(await client.unary({ payload, n: 7 }, options))).toEqual([7, true]);
  expect((await collect(client.down({ payload, n: 2 }, options))).map(summary)).toEqual(both);
  expect(Buffer.concat([payload, payload]).equals((await client.up(notes, options)).payload)).toBe(true);
  expect((await collect(client.bidi(notes, options))).map(summary)).toEqual(both);
}
