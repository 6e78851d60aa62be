import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/grpc';
import { describe, expect, test, vi } from 'vitest';
import { collect, failureOf, gate, KIB, serve, TRANSPORTS, times } from './support/transports.js';

const store = new AsyncLocalStorage();
const EMPTY = Buffer.of();
const as = (user) => ({ metadata: { user } });
const whoAmI = () => Buffer.from(store.getStore() ?? 'nobody');

function enter({ metadata }) {
  if (metadata.has('user')) store.enterWith(metadata.get('user'));
}

describe.each(TRANSPORTS)('over %s, a user that is entered', (transport) => {
  const handler = (_, context) => enter(context) ?? whoAmI();
  const places = {
    handler: [{ unary: handler, up: handler }, {}],
    interceptor: [{ unary: whoAmI, up: whoAmI }, { interceptors: [(context, next) => enter(context) ?? next()] }],
    admit: [{ unary: whoAmI, up: whoAmI }, { admit: enter }],
    'handler that had to wait': [
      { unary: async (_, context) => handler(_, context), up: handler },
      { maxCallsPerConnection: 1 },
    ],
  };

  test.each(Object.keys(places))('by a %s reaches no other call', async (place) => {
    const { client } = await serve(transport, ...places[place]);
    const calls = [
      () => client.unary(EMPTY, as('ann')),
      () => client.unary(EMPTY),
      () => client.up([], as('bob')),
      () => client.up([]),
    ];
    const inTurn = [];
    for (const call of calls) inTurn.push(await call());
    const together = await Promise.all(calls.map((call) => call()));
    expect([...inTurn, ...together].join()).toBe('ann,nobody,bob,nobody,ann,nobody,bob,nobody');
  });

  test('stays with its own generator, which other calls make room for', async () => {
    async function* down(_, context) {
      enter(context);
      for (let i = 0; i < 30; i++) yield Buffer.alloc(200 * KIB, `${whoAmI()} `);
    }
    const { client } = await serve(transport, { down });
    const usersSeen = async (options) =>
      new Set((await collect(client.down(EMPTY, options))).map((reply) => String(reply.subarray(0, 8)).split(' ')[0]));
    const seen = await Promise.all([usersSeen(as('ann')), usersSeen(), usersSeen(as('bob'))]);
    expect(seen).toEqual([new Set(['ann']), new Set(['nobody']), new Set(['bob'])]);
  });

  test('is not seen by the abort listeners of calls that it closes', async () => {
    const [started, aborted] = [gate(), gate()];
    const up = (_, { signal }) => {
      signal.addEventListener('abort', () => aborted.open(String(whoAmI())));
      started.open();
      return aborted.opened.then(() => EMPTY);
    };
    const { server, client } = await serve(transport, { up });
    const call = failureOf(client.up([]));
    await started.opened;
    store.run('admin', () => server.close());
    expect(await aborted.opened).toBe('nobody');
    await call;
  });
});

test.each([
  [null, Code.PERMISSION_DENIED],
  [0, Code.PERMISSION_DENIED],
  ['', Code.PERMISSION_DENIED],
  [false, Code.PERMISSION_DENIED],
  [Number.NaN, Code.PERMISSION_DENIED],
  [undefined, Code.OK],
  [{ name: 'ann' }, Code.OK],
])('an admit that gives %o leads to the code %i', async (verdict, code) => {
  const { client } = await serve('inproc', {}, { admit: async () => verdict });
  expect((await failureOf(client.unary(EMPTY))).code ?? Code.OK).toBe(code);
});

describe('a source that is no longer read is closed', () => {
  const closeOf = (stream) => ({ source: stream, closed: new Promise((resolve) => stream.on('close', resolve)) });
  const sources = {
    'a file': () => closeOf(createReadStream(new URL(import.meta.url))),
    'a file that does not exist': () => closeOf(createReadStream('/no/such/file')),
    'a silent stream': () => closeOf(new PassThrough()),
    'a silent web stream': () => {
      const closed = gate();
      return { source: new ReadableStream({ cancel: closed.open }), closed: closed.opened };
    },
    'a folder': async () => {
      const source = await opendir(new URL('.', import.meta.url));
      const isClosed = () => expect(() => source.readSync()).toThrow('closed');
      return { source, closed: vi.waitFor(isClosed, { timeout: 30_000 }) };
    },
  };

  test.each(Object.keys(sources))('%s that a handler returns after its call was cancelled', async (name) => {
    const [started, made] = [gate(), gate()];
    const down = async (_, { signal }) => {
      started.open();
      await once(signal, 'abort');
      const { source, closed } = await sources[name]();
      made.open({ closed });
      return source;
    };
    const onError = vi.fn();
    const { client } = await serve('inproc', { down }, { onError });
    const replies = client.down(EMPTY);
    await started.opened;
    await replies.return();
    await (await made.opened).closed;
    await nextTurn();
    expect(onError).not.toHaveBeenCalled();
  });

  test.each(['a silent stream', 'a silent web stream'])('%s that is being waited for, on either side', async (name) => {
    const [replies, requests] = times(2, sources[name]);
    const started = gate();
    const onError = vi.fn();
    const { client } = await serve('inproc', { bidi: () => started.open() ?? replies.source }, { onError });
    const call = client.bidi(requests.source);
    await started.opened;
    await nextTurn();
    await call.return();
    await Promise.all([replies.closed, requests.closed]);
    await nextTurn();
    expect(onError).not.toHaveBeenCalled();
  });

  test('a file for a call that fails before it is sent', async () => {
    const { client } = await serve('inproc', {});
    const { source, closed } = sources['a file']();
    expect(await failureOf(client.up(source, { signal: AbortSignal.abort() }))).toMatchObject({ code: Code.CANCELLED });
    await closed;
  });
});
