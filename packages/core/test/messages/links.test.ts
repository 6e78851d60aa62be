import { Code, createChannel, createClient, createRegistry, createServer, insecure, tls } from '@switchyard/grpc';
import { createMessageTransport } from '@switchyard/grpc/transport';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Raw } from '../../../../transports/http2/test/wire/service.js';
import queue from '../../../examples/src/transports/queue.js';
import { hello, Peer, times } from './peer.js';

function channelOver(options, channelOptions = {}) {
  const registry = createRegistry([createMessageTransport({ type: 'test', isLocal: true, ...options })]);
  const channel = createChannel('test:server', { registry, ...channelOptions });
  onTestFinished(() => channel.close());
  return channel;
}

const callOn = (channel) => createClient(Raw, channel).unary(Buffer.of());
const linkWith = (members) => () => ({ ...new Peer().link, ...members });
const fault = () => {
  throw new Error('out of order');
};

test.each([
  [undefined, 'give the address type'],
  [{ type: 'a' }, 'give dial, listen or both'],
  [{ type: 'a', dial() {}, maxFrameSize: 1 }, '"maxFrameSize" is unknown'],
  [{ type: 'a', dial() {}, maxFrameBytes: 10 }, 'maxFrameBytes must be a whole number of at least 64'],
  [{ type: 'a', dial: 'x' }, 'dial must be a function'],
])('the options %j are refused', (options, text) => {
  expect(() => createMessageTransport(options)).toThrow(text);
});

test.each([
  ['could not reach test:server: out of order', { dial: fault }],
  ['dial must return a link with send, receive and close, but receive is missing', { dial: linkWith({ receive: 1 }) }],
  ['has failed: out of order', { dial: linkWith({ send: fault }) }],
  ['has failed: out of order', { dial: linkWith({ receive: fault }) }],
  ['has failed: out of order', { dial: linkWith({ send: async () => fault() }) }],
  ['has failed: out of order', { dial: linkWith({ receive: async () => fault() }) }],
  ['has closed', { dial: linkWith({ receive: (_, onClose) => onClose() }) }],
  ['onFrame must be given a Uint8Array', { dial: linkWith({ receive: (onFrame) => onFrame(new ArrayBuffer(9)) }) }],
  ['can be listened on, but not dialled', { listen() {} }],
  ['pass insecure()', { dial: fault, isLocal: undefined }],
  ['pass insecure()', { dial: fault, isLocal: async () => false }],
])('a call fails with "%s"', async (text, options) => {
  await expect(callOn(channelOver(options))).rejects.toMatchObject({
    code: Code.UNAVAILABLE,
    message: expect.stringContaining(text),
  });
});

test('tls() is refused unless it is declared, and insecure() may leave the machine', async () => {
  const dial = vi.fn(fault);
  await expect(callOn(channelOver({ dial }, { credentials: tls() }))).rejects.toThrow('cannot use tls()');
  await expect(callOn(channelOver({ dial, tls: true }, { credentials: tls() }))).rejects.toThrow('out of order');
  await expect(callOn(channelOver({ dial, isLocal: false }, { credentials: insecure() }))).rejects.toThrow(
    'out of order',
  );
  expect(dial.mock.calls.map(([, { credentials }]) => credentials.kind)).toEqual(['tls', 'insecure']);
});

test('closing does not wait for a dial, which is told, and whose late link is closed', async () => {
  const peer = new Peer();
  const dial = vi.fn(
    (_, { signal }) => new Promise((resolve) => signal.addEventListener('abort', () => resolve(peer.link))),
  );
  const channel = channelOver({ dial });
  callOn(channel).catch(() => {});
  await vi.waitFor(() => expect(dial).toHaveBeenCalled());
  await channel.close();
  await peer.until(() => peer.isClosed);
  expect(peer.records).toEqual([]);
});

test('small calls share frames, and no frame is over the limit or shares its memory', async () => {
  const peer = new Peer().send(hello());
  const send = vi.fn(peer.link.send);
  const client = createClient(Raw, channelOver({ maxFrameBytes: 500, dial: () => ({ ...peer.link, send }) }));
  for (const size of [...times(50, () => 4), 3000]) client.unary(Buffer.alloc(size)).catch(() => {});
  await peer.next('HALF_CLOSE', 51);
  const frames = send.mock.calls.map(([frame]) => frame);
  expect(frames.length).toBeLessThan(20);
  expect(frames.filter(({ length, buffer }) => length > 500 || buffer.byteLength !== length)).toEqual([]);
});

test('more methods than there are routes all get their own answers', async () => {
  const registry = createRegistry([queue]);
  const server = createServer({ registry });
  onTestFinished(() => server.close());
  const names = times(300, (i) => `m${i}`.padEnd(i % 50 === 0 ? 400 : 0, 'x'));
  const methods = Object.fromEntries(names.map((name) => [name, { ...Raw.methods.unary, path: `/a.B/${name}` }]));
  const service = { name: 'a.B', methods };
  server.addService(service, Object.fromEntries(names.map((name) => [name, () => Buffer.from(name)])));
  const channel = createChannel((await server.listen('queue:routes')).address, { registry });
  onTestFinished(() => channel.close());
  const client = createClient(service, channel);
  await channel.ping();
  const asked = times(650, (i) => names[i % names.length]);
  expect((await Promise.all(asked.map((name) => client[name](Buffer.of())))).map(String)).toEqual(asked);
});

test('a call beyond the ten thousandth waits until one has ended', async () => {
  const peer = new Peer().send(hello());
  const channel = channelOver({ dial: () => peer.link });
  await channel.ping();
  const calls = times(10_001, () => channel.openCall(Raw.methods.bidi));
  await peer.next('HEAD', 10_000);
  await peer.settle();
  expect(peer.all('HEAD')).toHaveLength(10_000);
  calls[0].cancel();
  expect((await peer.next('HEAD', 10_001)).id).toBe(10_001);
});
