import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { bytesCodec, Code, createBufferPool, Metadata } from '@switchyard/core';
import { ResetGuards } from '@switchyard/core/internal';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Http2ClientConnection } from '../../src/engine/client-connection.js';
import { Http2ServerConnection } from '../../src/engine/server-connection.js';
import { CLIENT_PREFACE, ConnectionError, Flag, FrameType } from '../../src/h2/protocol.js';
import { settingsFrom } from '../../src/options.js';
import { cuts, feed, frame, fuzz, message, mutate, mutations, uint32 } from './tools.js';

// A whole connection gets a peer's frames, mostly sound and sometimes mutated, between its own side's actions.

const setup = {
  settings: settingsFrom({ streamWindowBytes: 100_000, maxConcurrentStreams: 3 }),
  limits: { maxReceiveMessageBytes: 50_000, maxSendMessageBytes: 2 ** 20, maxMetadataBytes: 1024 },
  pool: createBufferPool(),
  peer: { address: 'fuzz:peer', localAddress: 'fuzz:', securityLevel: 'none' },
};
const CANCELLED = { code: Code.CANCELLED, message: '' };

const literals = (...texts) =>
  Buffer.concat(texts.map((text, i) => Buffer.from([...(i % 2 ? [] : [0x40]), text.length, ...Buffer.from(text)])));
const REQUEST = literals(':method', 'POST', ':scheme', 'http', ':path', '/a/b', 'content-type', 'application/grpc');
const NOT_GRPC = literals(':method', 'GET', ':scheme', 'http', ':path', '/', 'content-length', '5');
const RESPONSE = literals(':status', '200', 'content-type', 'application/grpc');
const TRAILERS = literals('grpc-status', '0');

const size = fc.constantFrom(0, 3, 3, 900, 16_000, 40_000, 70_000);
const often = (weight, arbitrary) => ({ weight, arbitrary });
const headers = (id, block, end = 0) => frame(FrameType.HEADERS, Flag.END_HEADERS | end, id, block);

function data(id, bytes) {
  const starts = Array.from({ length: Math.ceil(bytes.length / 16_384) }, (_, i) => i * 16_384);
  return Buffer.concat(starts.map((start) => frame(FrameType.DATA, 0, id, bytes.subarray(start, start + 16_384))));
}

/** Each makes bytes for the id of a stream that has been opened. */
const peerFrames = fc.oneof(
  often(
    6,
    fc.tuple(size, fc.nat(2)).map(([length, more]) => (id) => {
      return data(id, Buffer.concat(Array(more + 1).fill(message(Buffer.alloc(length)))));
    }),
  ),
  fc.constantFrom(
    (id) => frame(FrameType.DATA, Flag.END_STREAM, id),
    (id) => data(id, message(Buffer.alloc(9)).subarray(0, 7)),
    (id) => headers(id, TRAILERS, Flag.END_STREAM),
    () => frame(FrameType.PING, Flag.ACK, 0, uint32(3, 0)),
    (id) => frame(FrameType.GOAWAY, 0, 0, uint32(id, 0)),
  ),
  fc.nat(14).map((code) => (id) => frame(FrameType.RST_STREAM, 0, id, uint32(code))),
  often(
    2,
    fc.tuple(size, fc.nat(1)).map(
      ([n, isStream]) =>
        (id) =>
          frame(FrameType.WINDOW_UPDATE, 0, id * isStream, uint32(n + 1)),
    ),
  ),
  fc.tuple(fc.constantFrom(1, 3, 4, 4, 6), size).map(([setting, value]) => () => {
    return frame(FrameType.SETTINGS, 0, 0, uint32(setting, value).subarray(2));
  }),
);

const steps = fc.array(
  fc.record({
    kind: fc.oneof(
      often(8, fc.constant('frame')),
      often(10, fc.constantFrom('open', 'read', 'write', 'turn')),
      often(2, fc.constantFrom('end', 'end', 'end', 'cancel', 'cancel', 'shutdown', 'mutant')),
    ),
    pick: fc.nat(99),
    size,
    make: peerFrames,
    changes: mutations,
  }),
  { maxLength: 50, size: 'max' },
);

async function run(isServer, script, sizes) {
  const calls = [];
  const reasons = [];
  const duplex = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  let onTerminated = () => {};
  const terminated = new Promise((resolve) => {
    onTerminated = resolve;
  });
  const track = (call) => {
    calls.push(call);
    const log = (name) => () => call.events.push(name);
    const onMessage = (buffer) => {
      call.events.push('message');
      buffer.release();
      if (call.pick % 7 === 0) call.stream.cancel(CANCELLED);
      else if (call.pick % 2 === 0) call.stream.request(1);
    };
    const others = ['onHeaders', 'onWritable', 'onWriteClosed', 'onHalfClose', 'onClose'];
    return { onMessage, ...Object.fromEntries(others.map((name) => [name, log(name)])) };
  };
  const events = {
    onReady() {},
    onShutdown: (reason) => reasons.push(reason),
    onTerminated,
    onStream: (stream) => track({ stream, events: [], pick: 1 }),
  };
  const connection = isServer
    ? new Http2ServerConnection(
        { ...setup, resetGuards: new ResetGuards(setup.settings.resetLimit) },
        duplex,
        () => events,
      )
    : new Http2ClientConnection(setup, events);
  if (!isServer) await connection.dial(async () => ({ duplex, peer: setup.peer }));
  const send = (bytes) => feed(bytes, sizes, (piece) => connection.onBytes(piece, piece.length));
  send(Buffer.concat([...(isServer ? [CLIENT_PREFACE] : []), frame(FrameType.SETTINGS, 0, 0)]));

  let opened = 0;
  const open = (pick) => {
    const id = 2 * opened++ + 1;
    if (isServer) return send(headers(id, pick % 9 === 8 ? NOT_GRPC : REQUEST));
    const call = { events: [], pick };
    const head = { path: '/a/b', authority: 'a', metadata: new Metadata() };
    call.stream = connection.openStream(head, setup.limits, track(call));
    if (call.stream.id) send(headers(call.stream.id, RESPONSE));
  };
  open(1);
  for (const { kind, pick, size, make, changes } of script) {
    const call = calls.at(-1 - (pick % Math.min(calls.length, 3)));
    const id = 2 * (opened - 1 - (pick % Math.min(opened, 3))) + 1;
    const actions = {
      open: () => open(pick),
      frame: () => send(make(id)),
      mutant: () => send(mutate(pick % 2 ? make(id) : headers(id + 2, isServer ? REQUEST : RESPONSE), changes)),
      read: () => Object.assign(call, { pick }).stream.request(1),
      write: () => call.stream.write(Buffer.alloc(size), bytesCodec, false),
      end: () => (isServer ? call.stream.close({ code: Code.OK, message: '' }) : call.stream.halfClose()),
      cancel: () => call.stream.cancel(CANCELLED),
      shutdown: () => connection.shutdown({ status: CANCELLED, reconnect: false }),
      turn: nextTurn,
    };
    await actions[kind]();
  }

  duplex.destroy();
  await terminated;
  for (const { stream } of calls) stream.request(1e9);
  await nextTurn();
  expect(reasons).toHaveLength(1);
  const { cause } = reasons[0].status;
  if (cause !== undefined && !(cause instanceof ConnectionError)) throw cause;
  for (const call of calls) expect(call.events.slice(call.events.indexOf('onClose'))).toEqual(['onClose']);
  const { unread, admitted, unsent } = connection.memoryAccount;
  expect([unread.used, admitted.used, unsent.used, connection.streamCount]).toEqual([0, 0, 0, 0]);
}

for (const side of ['server', 'client']) {
  fuzz(
    `whatever a ${side} is sent, each call ends once, no memory is kept and only protocol errors arise`,
    80,
    fc.asyncProperty(steps, cuts, (script, sizes) => run(side === 'server', script, sizes)),
  );
}
