import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { uint32 } from '../../../../transports/http2/test/fuzz/tools.js';
import {
  call,
  fields,
  greeting,
  head,
  header,
  hello,
  KIB,
  MIB,
  realClient,
  realServer,
  record,
  route,
  times,
} from './peer.js';

async function serve(handlers?, options?) {
  const served = await realServer(handlers, options);
  onTestFinished(() => served.server.close());
  return served;
}

function dial(options?) {
  const dialled = realClient(options);
  onTestFinished(() => dialled.channel.close());
  return dialled;
}

const failureOf = (promise) => promise.catch((error) => error);
const status = (id, code = 0) => record('STATUS', id, Buffer.of(code), fields(''));
const spell = ({ kind, id, body }) => `${kind} ${id} ${body.toString('hex')}`.trim();
const hex = (text) => Buffer.from(text).toString('hex');

test('a call is these bytes in version 1', async () => {
  const { peer, client } = dial();
  const reply = client.unary(Buffer.from('hi'), { metadata: { 'a-bin': Buffer.of(255) } });
  await peer.next('HELLO');
  await peer.send(hello()).next('HALF_CLOSE');
  peer.send(record('HEADERS', 1), record('MESSAGE', 1, 'ho'), status(1));
  expect(String(await reply)).toBe('ho');
  expect(peer.records.map(spell)).toEqual([
    `HELLO 1 ${hex('switchyard')}`,
    `ROUTE 1 0000000f${hex('/wire.Raw/Unary')}00000009${hex('localhost')}00000000`,
    `HEAD 1 01bff000000000000000000005${hex('a-bin')}00000001ff`,
    `MESSAGE 1 ${hex('hi')}`,
    'HALF_CLOSE 1',
  ]);
});

describe('a server', () => {
  test('answers a later version with its own, skips optional records and drops reserved names', async () => {
    const unary = (_, { metadata }) => Buffer.from([...metadata].join());
    const peer = (await serve({ unary })).connect();
    peer.send(record('HELLO', 7, 'switchyard, and more'), record(200, 5, 'new'), route(1, 'Unary'));
    peer.send(head(1, 'Unary', ['grpc-status', '0', 'a', 'b']), record('MESSAGE', 1), record('HALF_CLOSE', 1));
    await peer.next('STATUS');
    expect(peer.records.map(spell)).toEqual([
      `HELLO 1 ${hex('switchyard')}`,
      'HEADERS 1',
      `MESSAGE 1 ${hex('a,b')}`,
      'STATUS 1 0000000000',
    ]);
  });

  const up = head(1, 'Up');
  const begun = [up, record('BEGIN', 1, uint32(4))];
  const violations = {
    'kind 0': [hello()],
    'kind 18': [record(18)],
    'kind 17': [status(1)],
    'kind 9': [record('REFUSE', 1)],
    'the id 0': [head(0, 'Up')],
    'the id 1': [up, up],
    'the id 2147483648': [head(2 ** 31, 'Up')],
    'not defined': [head(1, 99)],
    'slot 256': [route(256, 'Up')],
    'where 256 is the most': [header('ROUTE', 1, 257)],
    'where 1024 is the most': [header('PING', 0, 2 ** 32 - 1)],
    'where 65536 is the most': [up, header('MESSAGE', 1, 2 ** 31)],
    'not a number': [head(1, 'Up', [], Number.NaN)],
    'too short': [head(1, 'Up', ['name'])],
    'HTTP/2 forbids': [head(1, 'Up', [':path', '/'])],
    'a line break': [head(1, 'Up', ['a', 'b\r\nc: d'])],
    'credit for more': [up, record('CREDIT', 1, uint32(1))],
    'no credit': [up, times(9, () => record('MESSAGE', 1, Buffer.alloc(64 * KIB)))],
    'without a BEGIN': [up, record('PART', 1, 'x')],
    'an empty message': [up, record('BEGIN', 1, uint32(0))],
    'an empty PART': [begun, record('PART', 1)],
    'more parts': [begun, record('PART', 1, '12345')],
    'amid the parts': [begun, record('HALF_CLOSE', 1)],
    'had not read': [record('RECEIPT', 5)],
    'window of the link': times(33, () => record('MESSAGE', 7, Buffer.alloc(64 * KIB))),
    'serve no call': Buffer.alloc(9 * 40_000, record('PING')),
    'more than 10000 calls': times(10_001, (i) => head(i + 1, 'Up')),
  };

  test.each(Object.keys(violations))(
    'says "%s" to a client that breaks the protocol, and serves the next',
    async (text) => {
      const { connect } = await serve();
      expect(
        await connect()
          .send(greeting())
          .send(...[violations[text]].flat())
          .goodbye(),
      ).toContain(text);
      expect(
        String(
          (
            await connect()
              .send(greeting(), call(1, 'Unary', 'hi'))
              .next('MESSAGE')
          ).body,
        ),
      ).toBe('hi');
    },
  );

  test('tells its observers of a stranger, and of a client that says nothing', async () => {
    const failures = [];
    const observers = [(event) => event.type === 'connect-failed' && failures.push(event.status.message)];
    const { connect } = await serve({}, { observers });
    await connect().send('GET / HTTP/1.1\r\n\r\n').goodbye();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const silent = connect();
    vi.advanceTimersByTime(20_000);
    await silent.goodbye();
    expect(failures).toEqual([expect.stringContaining('other than the greeting'), 'no handshake within 20000 ms']);
  });

  test('fails a call whose head is too large to read, and goes on', async () => {
    const peer = (await serve()).connect().send(greeting(), head(1, 'Up', ['a', 'b'.repeat(100 * KIB)]));
    expect((await peer.next('STATUS')).body[0]).toBe(Code.RESOURCE_EXHAUSTED);
    expect((await peer.send(call(2, 'Unary', 'hi')).next('STATUS', 2)).body[0]).toBe(Code.OK);
  });

  test('limits the calls that one host cancels, across its connections', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    const { connect } = await serve();
    const storm = Buffer.concat(times(10_001, () => [head(1, 'Unary'), record('CANCEL', 1)]).flat());
    const [first, second] = [1, 2].map((port) =>
      connect({ address: `test:127.0.0.1:${port}` }).send(greeting(), storm),
    );
    expect(await second.goodbye()).toContain('cancelled');
    expect(first.isClosed).toBe(false);
  });

  test('sends one window to a client that gives credit but does not read', async () => {
    const peer = (await serve({ unary: () => Buffer.alloc(3 * MIB) })).connect();
    peer.givesReceipts = false;
    await peer
      .send(
        greeting(),
        times(4, (i) => call(i + 1, 'Unary', '')),
      )
      .next('PROBE', 10);
    await peer.settle();
    expect(peer.bytesReceived).toBeLessThan(2 * MIB + 128 * KIB);
    peer.givesReceipts = true;
    await peer.send(record('RECEIPT', peer.all('PROBE').at(-1).id)).next('STATUS', 4);
  });

  test('holds new handlers back while a client leaves its replies unread, and serves another', async () => {
    const unary = vi.fn(() => Buffer.alloc(MIB));
    const { connect } = await serve({ unary }, { maxBufferedBytes: 16 * MIB });
    const idle = connect().send(greeting(), call(1, 'Unary', ''));
    await idle.next('STATUS');
    idle.givesReceipts = false;
    await idle.send(times(40, (i) => call(i + 2, 'Unary', ''))).settle();
    await idle.settle();
    expect(unary.mock.calls.length).toBeLessThan(10);
    const reader = connect().send(greeting(), call(1, 'Unary', ''));
    expect((await reader.next('STATUS')).body[0]).toBe(Code.OK);
  });

  test('drops a client that asks for answers and reads none', async () => {
    const peer = (await serve()).connect().send(greeting());
    peer.isListening = false;
    const probes = Buffer.alloc(18 * 3000, Buffer.concat([record('HALF_CLOSE', 1), record('PROBE', 1)]));
    for (let sent = 0; sent < 18 * MIB; sent += probes.length) peer.frame(probes);
    await peer.until(() => peer.isClosed);
    expect(peer.bytesReceived).toBeLessThan(8.1 * MIB);
  });

  test('withholds receipts while its memory is short, and gives them when it is not', async () => {
    const { connect } = await serve({}, { maxBufferedBytes: MIB });
    const upload = [up, times(6, () => record('MESSAGE', 1, Buffer.alloc(64 * KIB))), record('PROBE', 42)];
    const [favoured, held] = times(2, () => connect().send(greeting(), ...upload));
    await Promise.all([favoured.next('RECEIPT'), held.settle()]);
    expect(held.all('RECEIPT')).toEqual([]);
    favoured.hangUp();
    expect((await held.send(record('CANCEL', 1)).next('RECEIPT')).id).toBe(42);
  });

  test('refuses a call that follows the client’s shutdown, and keeps the link until the client has the rest', async () => {
    const peer = (await serve()).connect().send(greeting(), head(1, 'Bidi'), record('SHUTDOWN'), head(2, 'Up'));
    expect((await peer.next('REFUSE')).id).toBe(2);
    await peer.send(record('HALF_CLOSE', 1)).next('GOODBYE');
    await nextTurn();
    expect(peer.isClosed).toBe(false);
    expect(await peer.send(record('GOODBYE')).goodbye()).toBe('');
  });
});

describe('a client', () => {
  const replies = {
    'version 2': [hello(2)],
    'other than the greeting': ['HTTP/1.1 400 Bad Request\r\n'],
    'closed the connection: go \\u001b away': [record('GOODBYE', 0, 'go \u001b away')],
  };
  test.each(Object.keys(replies))('fails its calls with "%s"', async (text) => {
    const { peer, client } = dial();
    peer.send(...replies[text]);
    expect(await failureOf(client.unary(Buffer.of()))).toMatchObject({
      code: Code.UNAVAILABLE,
      message: expect.stringContaining(text),
    });
  });

  const violations = {
    'before its headers': [record('MESSAGE', 1)],
    'headers twice': [record('HEADERS', 1), record('HEADERS', 1)],
    'kind 11': [head(2, 'Up')],
  };
  test.each(Object.keys(violations))('says "%s" to a server that breaks the protocol', async (text) => {
    const { peer, client } = dial();
    const failure = failureOf(client.unary(Buffer.of()));
    await peer.send(hello()).next('HEAD');
    expect(await peer.send(...violations[text]).goodbye()).toContain(text);
    expect((await failure).code).toBe(Code.UNAVAILABLE);
  });

  test('queues calls while the window is full, and starts them with the time that is left before it shuts down', async () => {
    const { peer, client, channel } = dial();
    peer.givesReceipts = false;
    void failureOf(client.unary(Buffer.alloc(3 * MIB)));
    await peer.send(hello()).next('PROBE', 10);
    const reply = client.unary(Buffer.of(), { timeoutMs: 50_000 });
    void channel.shutdown();
    const queuedAt = performance.now();
    await peer.settle();
    expect(peer.all('HEAD')).toHaveLength(1);
    const waitedMs = performance.now() - queuedAt;
    peer.givesReceipts = true;
    await peer.send(record('RECEIPT', peer.all('PROBE').at(-1).id)).next('HALF_CLOSE', 2);
    expect(peer.all('HEAD')[1].body.readDoubleBE(1)).toBeLessThanOrEqual(50_000 - waitedMs);
    peer.send(record('HEADERS', 2), record('MESSAGE', 2, 'ho'), status(2), status(1, Code.ABORTED));
    expect(String(await reply)).toBe('ho');
    expect(await peer.goodbye()).toBe('');
  });
});
