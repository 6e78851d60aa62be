// The suite's set-up fails any test that leaves a buffer unreleased.
import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import { borrowReply, Code, createClient, Metadata, StatusError } from '@switchyard/grpc';
import { detectLeaks } from '@switchyard/grpc/transport';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WipingPool } from '../../core/test/support.js';
import { connect, failureOf, gate, KIB, Raw, serve, TRANSPORTS, times } from './support/transports.js';

const LARGE = randomBytes(256 * KIB);
const isLarge = (reply) => LARGE.equals(reply);

/** The client's pool overwrites what is given back to it, so that memory which goes back too soon is seen to change. */
async function start(transport, handlers = {}, channelOptions = {}) {
  const { server, address } = await serve(transport, handlers);
  return { server, ...connect(address, { bufferPool: new WipingPool(), ...channelOptions }) };
}

/** The server streams where the client expects one reply, so that a test decides what follows the reply. */
function downAsUnary(channel, changes) {
  const get = { ...Raw.methods.down, responseStream: false, ...changes };
  return createClient({ name: Raw.name, methods: { get } }, channel).get;
}

describe.each([...TRANSPORTS, 'web', 'worker'])('a reply borrowed over %s', (transport) => {
  test.each([0, 64, 256 * KIB])('arrives whole at %i bytes', async (size) => {
    const { client } = await start(transport);
    const request = LARGE.subarray(0, size);
    expect(await borrowReply(client.unary, request, (reply) => request.equals(reply))).toBe(true);
  });

  test('stays valid through other calls, cancellation and the end of the connection', async () => {
    const { server, channel, client } = await start(transport);
    const abort = new AbortController();
    const use = async (reply) => {
      await Promise.all(times(8, (i) => borrowReply(client.unary, Buffer.alloc(LARGE.length, i), () => {})));
      expect(isLarge(await client.unary(reply))).toBe(true);
      abort.abort();
      await Promise.all([channel.close(), server.close()]);
      return isLarge(reply);
    };
    expect(await borrowReply(client.unary, LARGE, use, { signal: abort.signal })).toBe(true);
  });

  test('is given back if the function throws', async () => {
    const { client } = await start(transport);
    const error = new RangeError('mine');
    expect(await failureOf(borrowReply(client.unary, LARGE, () => Promise.reject(error)))).toBe(error);
  });

  test.each([
    ['an error', Code.ABORTED, () => Promise.reject(new StatusError(Code.ABORTED, 'after all'))],
    ['a second reply', Code.UNIMPLEMENTED, () => LARGE],
  ])('is given back unseen if %s follows it', async (_name, code, then) => {
    async function* down() {
      yield LARGE;
      yield await then();
    }
    const { channel } = await start(transport, { down });
    const use = vi.fn();
    expect(await failureOf(borrowReply(downAsUnary(channel), LARGE, use))).toMatchObject({ code });
    expect(use).not.toHaveBeenCalled();
  });
});

test.each(['tcp', 'shm'])('over %s, the reply is held uncopied until the function ends', async (transport) => {
  const { client } = await start(transport);
  await client.unary(LARGE);
  const detector = detectLeaks();
  onTestFinished(() => detector.stop());
  await borrowReply(client.unary, LARGE, (reply) => {
    expect(reply.buffer.byteLength).toBeGreaterThan(reply.length);
    expect(detector.leaks()).not.toEqual([]);
  });
  await vi.waitFor(() => expect(detector.leaks()).toEqual([]));
});

test('a client stream lends its reply, in the context of the caller', async () => {
  async function up(requests) {
    for await (const _ of requests);
    return LARGE;
  }
  const { client } = await start('tcp', { up });
  const storage = new AsyncLocalStorage();
  const seen = storage.run('mine', () =>
    borrowReply(client.up, [LARGE], (reply) => [isLarge(reply), storage.getStore()]),
  );
  expect(await seen).toEqual([true, 'mine']);
});

describe('with retries and interceptors', () => {
  const retryPolicy = {
    maxAttempts: 2,
    initialBackoff: '0.001s',
    maxBackoff: '0.001s',
    backoffMultiplier: 1,
    retryableStatusCodes: ['UNAVAILABLE'],
  };

  test.each([
    ['a retry policy', { serviceConfig: { methodConfig: [{ name: [{}], retryPolicy }] } }],
    ['an interceptor', { interceptors: [(_call, next) => next().catch(() => next())] }],
  ])('the function runs once when %s calls again', async (_name, options) => {
    const unary = vi.fn(() => LARGE).mockRejectedValueOnce(new StatusError(Code.UNAVAILABLE, 'not yet'));
    const { client } = await start('tcp', { unary }, options);
    const seen = [];
    await borrowReply(client.unary, LARGE, (reply) => seen.push(isLarge(reply)));
    expect([unary.mock.calls.length, seen]).toEqual([2, [true]]);
  });

  test.each([
    ['one reply', (client) => borrowReply(client.unary, LARGE, () => {})],
    [
      'a stream',
      async (client) => {
        for await (const _ of client.down(LARGE, { borrowMessages: true }));
      },
    ],
  ])('a hook may keep what it sees of %s', async (_name, call) => {
    const kept = [];
    const caching = (_call, next) => next({ onResponse: (reply) => void kept.push(reply) });
    const { client } = await start('tcp', { down: () => [LARGE] }, { interceptors: [caching] });
    await call(client);
    expect(kept.map(isLarge)).toEqual([true]);
  });

  test('the reply is given back if an interceptor fails the call afterwards', async () => {
    const refusing = async (_call, next) => {
      await next();
      throw new StatusError(Code.DATA_LOSS, 'no');
    };
    const { client } = await start('tcp', {}, { interceptors: [refusing] });
    expect(await failureOf(borrowReply(client.unary, LARGE, isLarge))).toMatchObject({ code: Code.DATA_LOSS });
  });

  test('the reply is given back if the call is cancelled before its status', async () => {
    const abort = new AbortController();
    const finish = gate();
    async function* down() {
      yield LARGE;
      await finish.opened;
    }
    const { channel } = await start('tcp', { down });
    const decode = (bytes) => {
      setImmediate(() => abort.abort());
      return bytes;
    };
    const get = downAsUnary(channel, { responseCodec: { encode: (bytes) => bytes, decode } });
    const failure = await failureOf(borrowReply(get, LARGE, isLarge, { signal: abort.signal }));
    finish.open();
    expect(failure.code).toBe(Code.CANCELLED);
  });

  test('a reply is given back if a wrapper of the method has stopped waiting for it', async () => {
    const { client } = await start('tcp');
    let late: unknown;
    const impatient = async (request, options) => {
      late = client.unary(request, options);
      return 'fallback';
    };
    expect(await borrowReply(impatient, LARGE, (reply) => reply)).toBe('fallback');
    expect(await late).toHaveLength(LARGE.length);
  });
});

test.each([
  ['returning the reply', ({ unary }) => borrowReply(unary, LARGE, (reply) => reply), 'return a copy'],
  ['a method that streams', ({ down }) => borrowReply(down, LARGE, isLarge), 'pass { borrowMessages: true }'],
  [
    'a call for a method',
    ({ unary }) =>
      borrowReply(
        unary(LARGE).catch(() => {}),
        isLarge,
      ),
    'takes a method',
  ],
  ['metadata for options', ({ unary }) => borrowReply(unary, LARGE, isLarge, new Metadata()), 'such as { metadata'],
  ['the option of streams', ({ unary }) => unary(LARGE, { borrowMessages: true }), 'use borrowReply()'],
])('%s is refused with the remedy', async (_name, mistake, remedy) => {
  const { client } = await start('tcp', { down: () => [LARGE] });
  expect((await failureOf(mistake(client))).message).toContain(remedy);
});
