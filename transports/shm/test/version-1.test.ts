import { readFileSync } from 'node:fs';
import {
  bytesCodec,
  type CallHead,
  type ClientStreamEvents,
  Code,
  createBufferPool,
  local,
  Metadata,
  type ReadableBuffer,
  type ServerStream,
  type ServerStreamEvents,
} from '@switchyard/core';
import { DEFAULT_LIMITS } from '@switchyard/core/internal';
import { expect, onTestFinished, test } from 'vitest';
import { shmTransport } from '../src/index.js';
import { newAddress } from './support/ends.js';
import { eventually, forbidLeaks, HELLO } from './support/fixtures.js';
import { listenSocket, ScriptedPeer, SIZES } from './support/scripted-peer.js';

forbidLeaks();

const [hello, answer, ...writes] = readFileSync(new URL('./version-1.txt', import.meta.url), 'utf8')
  .split('\n')
  .map((line) => line.replace(/#.*/, '').trim())
  .filter((line) => line !== '')
  .map((line) => {
    const [side, offset, ...pieces] = line.split(' ');
    const hex = pieces.map((piece) => piece.split('*')).map(([digits, times = 1]) => digits.repeat(Number(times)));
    return { side, offset: Number(offset), bytes: Buffer.from(hex.join(''), 'hex'), line };
  });

const MESSAGES = [HELLO, Buffer.alloc(2500, 'a'), Buffer.alloc(2500, 'b'), Buffer.alloc(30_000, 'c')];
const ROUTE = { path: '/demo.Echo/Bidi', authority: 'localhost', contentSubtype: 'json', compression: undefined };
const METADATA = { 'x-id': 'a', 'x-bin': Buffer.of(0, 255) };
const STATUS = { code: Code.NOT_FOUND, message: 'né', trailers: new Metadata({ 'x-t': 'c' }) };
const shared = { credentials: local(), pool: createBufferPool() };
const ignored = { onObject() {}, onWritable() {}, onWriteClosed() {}, onHeaders() {}, onMessage() {}, onClose() {} };

/** Writes one side's lines, and waits for each of the other's to appear. */
async function replay(peer: ScriptedPeer, role: string): Promise<void> {
  for (const { side, offset, bytes, line } of writes) {
    if (side === role) {
      peer.bytes.set(bytes, offset);
      peer.wake();
    } else {
      await eventually(() =>
        expect(peer.bytes.toString('hex', offset, offset + bytes.length), line).toBe(bytes.toString('hex')),
      );
    }
  }
}

function take(buffer: ReadableBuffer): Buffer {
  const message = buffer.readMessage(bytesCodec, false);
  buffer.release();
  return message;
}

test('a server answers the recorded client with the recorded bytes', async () => {
  const seen: unknown[] = [];
  function onStream(stream: ServerStream, head: CallHead): ServerStreamEvents {
    const isFirst = seen.push(head) === 1;
    if (isFirst) stream.sendHeaders(new Metadata({ 'x-h': 'b' }));
    stream.request(MESSAGES.length);
    return {
      ...ignored,
      onMessage: (buffer) => void stream.write(take(buffer), bytesCodec, false),
      onHalfClose: () => stream.close(isFirst ? STATUS : { code: Code.OK, message: '' }),
      onClose: ({ code }) => void seen.push(code),
    };
  }
  const listener = await shmTransport(SIZES).listen(
    { ...shared, endpoint: newAddress().slice('shm:'.length), limits: DEFAULT_LIMITS },
    () => ({ onStream, onShutdown: ({ hint }) => void seen.push(hint), onTerminated: () => void seen.push('end') }),
  );
  onTestFinished(() => listener.close());

  const peer = await ScriptedPeer.dial(listener.address, hello.bytes);
  expect(peer.greeting).toEqual(answer.bytes);
  await replay(peer, 'client');
  const first = { ...ROUTE, timeoutMs: 1500, metadata: new Metadata(METADATA) };
  const plain = { ...ROUTE, timeoutMs: undefined, metadata: new Metadata() };
  await eventually(() =>
    expect(seen).toEqual([first, Code.NOT_FOUND, plain, Code.OK, plain, Code.CANCELLED, 'bye', 'end']),
  );
});

test('a client calls the recorded server with the recorded bytes', async () => {
  const seen: unknown[] = [];
  const open = (events: Partial<ClientStreamEvents>, metadata = {}, timeoutMs?: number) =>
    connection.openStream({ ...ROUTE, timeoutMs, metadata: new Metadata(metadata) }, DEFAULT_LIMITS, {
      ...ignored,
      ...events,
    });

  function converse(): void {
    const unsent = [...MESSAGES];
    const sendNext = () => (unsent.length > 0 ? stream.write(unsent.shift(), bytesCodec, false) : stream.halfClose());
    const events: Partial<ClientStreamEvents> = {
      onHeaders: (headers) => void seen.push(headers),
      onMessage(buffer) {
        seen.push(take(buffer));
        sendNext();
      },
      onClose(status) {
        seen.push(status);
        open({ onClose: cancelAndLeave }).halfClose();
      },
    };
    const stream = open(events, METADATA, 1500);
    stream.request(MESSAGES.length);
    sendNext();
  }

  function cancelAndLeave(previous: unknown): void {
    seen.push(previous);
    const stream = open({});
    connection.ping(() => {
      const status = { code: Code.CANCELLED, message: 'leaving' };
      stream.cancel(status);
      connection.shutdown({ status, reconnect: false, hint: 'bye' });
    });
  }

  const { address, accept } = await listenSocket();
  const connection = shmTransport().connect(
    { ...shared, endpoint: address.slice('shm:'.length), authority: 'localhost' },
    { onReady: converse, onShutdown() {}, onTerminated: () => void seen.push('end') },
  );
  const peer = await ScriptedPeer.welcome(await accept(), answer.bytes);
  expect(peer.greeting).toEqual(hello.bytes);
  await replay(peer, 'server');
  const ok = { code: Code.OK, message: '' };
  await eventually(() => expect(seen).toEqual([new Metadata({ 'x-h': 'b' }), ...MESSAGES, STATUS, ok, 'end']));
});
