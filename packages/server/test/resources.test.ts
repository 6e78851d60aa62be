import { bytesCodec, Code } from '@switchyard/core';
import { MIN_BORROW_BYTES } from '@switchyard/core/internal';
import type { Implementation, ServerOptions } from '@switchyard/server';
import { describe, expect, it } from 'vitest';
import { pooled, type ScriptedStream, WipingPool } from '../../core/test/support.js';
import { gate, nextTurn, scriptedPeer, serverFor, serviceOf } from './support.js';

const Raw = serviceOf(bytesCodec);
const large = (fill: number) => Buffer.alloc(MIN_BORROW_BYTES, fill);

function start(
  handlers: Implementation<typeof Raw.methods>,
  borrowMessages: boolean,
  options?: Partial<ServerOptions>,
) {
  const server = serverFor(options);
  server.addService(Raw, handlers, { borrowMessages });
  const pool = new WipingPool();
  const send = (stream: ScriptedStream, ...messages: Buffer[]) => {
    for (const message of messages) stream.receiveMessage(pooled(pool, message));
  };
  return { pool, send, open: scriptedPeer(server).open };
}

describe('a request in memory that will be reused', () => {
  it.each([
    ['is copied out at once by default', false, 0, 7],
    ['is lent until a borrowing handler returns, even if the call is cancelled', true, 1, 0xdd],
  ])('%s', async (_name, borrow, lentWhileRunning, byteAfterwards) => {
    const [received, release] = [gate<Buffer>(), gate<Buffer>()];
    const unary = (request: Buffer) => {
      received.open(request);
      return release.opened;
    };
    const { pool, send, open } = start({ unary }, borrow);
    const stream = open('Unary');
    send(stream, large(7));
    stream.receiveHalfClose();
    const request = await received.opened;
    stream.receiveCancel();
    await nextTurn();
    expect([pool.lent, request[0]]).toEqual([lentWhileRunning, 7]);
    release.open(request);
    await nextTurn();
    expect([pool.lent, request[0]]).toEqual([0, byteAfterwards]);
  });

  it('can be borrowed and sent straight back, and is given back at the next read', async () => {
    const { pool, send, open } = start({ bidi: (requests) => requests }, true);
    const stream = open('Bidi');
    send(stream, large(1), large(2));
    await nextTurn();
    const replies = stream.sent.flatMap(([type, bytes]) => (type === 'message' ? [bytes as Buffer] : []));
    expect(Buffer.concat(replies).equals(Buffer.concat([large(1), large(2)]))).toBe(true);
    expect(pool.lent).toBe(0);
  });

  it('is given back if the handler never runs', async () => {
    const { pool, send, open } = start({ unary: (request) => request }, true);
    const [cancelled, doubled] = [open('Unary'), open('Unary')];
    send(cancelled, large(1));
    cancelled.receiveCancel();
    send(doubled, large(1), large(2));
    await nextTurn();
    expect([pool.lent, doubled.sent]).toEqual([0, [['status', Code.UNIMPLEMENTED]]]);
  });

  it('is given back if it answers a read that outlived its handler', async () => {
    const leave = gate();
    const up = (requests: AsyncIterable<Buffer>) => {
      requests[Symbol.asyncIterator]()
        .next()
        .catch(() => {});
      return Buffer.of();
    };
    const { pool, send, open } = start({ up }, true, {
      interceptors: [(_call, next) => next().then(() => leave.opened)],
    });
    const stream = open('Up');
    send(stream, large(1));
    stream.receiveCancel();
    leave.open();
    await nextTurn();
    expect(pool.lent).toBe(0);
  });
});

describe('maxCallsPerConnection', () => {
  it('counts the handlers of cancelled calls, and starts the waiting ones in order', async () => {
    const release = gate<Buffer>();
    const started: (string | undefined)[] = [];
    const { open } = start(
      {
        up(_requests, { authority }) {
          started.push(authority);
          return release.opened;
        },
      },
      false,
      { maxCallsPerConnection: 2 },
    );
    for (const authority of 'abcd') open('Up', { authority }).receiveCancel();
    for (const authority of 'efg') open('Up', { authority });
    await nextTurn();
    expect(started.join('')).toBe('ab');
    release.open(Buffer.of());
    await nextTurn();
    expect(started.join('')).toBe('abefg');
  });
});
