import { once } from 'node:events';
import { createClient } from '@switchyard/client';
import { type Acceptor, Code, type TransportProvider } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { createServer, type ServerOptions } from '@switchyard/server';
import { inprocTransport } from '@switchyard/transport-inproc';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  channelTo,
  collect,
  Echo,
  echo,
  failureOf,
  fakeClock,
  gate,
  scriptedPeer,
  serve,
  serverFor,
} from './support.js';

describe('options', () => {
  it.each([
    [{ credentials: { kind: 'local' } }, /credentials: it belongs in server.listen\(address, { credentials }\)/],
    [{ allowedOrigins: ['*'] }, /allowedOrigins: it belongs in .*createDefaultRegistry/],
    [{ maxReceiveMessageLength: 5 }, /Invalid server options: .*maxReceiveMessageLength/],
    [{ maxMetadataBytes: -1 }, /maxMetadataBytes: expected a whole number of bytes/],
    [{ keepalive: { intervalMs: '5s' } }, /keepalive\.intervalMs: expected a number of milliseconds/],
    [{ interceptors: [() => {}, {}] }, /interceptors\[1\]: expected a function/],
    [{ registry: undefined }, /registry: expected a registry/],
  ])('names what is wrong in %j', (options, message) => {
    expect(() => serverFor(options as never)).toThrow(message);
  });

  it('are checked by listen, addService and shutdown too', async () => {
    const server = serverFor();
    await expect(server.listen('inproc:a', { credentials: 'tls' as never })).rejects.toThrow(/credentials: expected/);
    await expect(server.shutdown({ grace: 5 } as never)).rejects.toThrow(/"grace"/);
    expect(() => server.addService(Echo, {}, { aliases: ['/a/'] })).toThrow(/aliases\[0\]/);
    expect(server.shutdownSignal.aborted).toBe(false);
  });

  it('set the limits, and the errors name them', async () => {
    const limits = { maxReceiveMessageBytes: 20, maxSendMessageBytes: 10, maxMetadataBytes: 50 };
    const { client } = await serve(echo, limits);
    const calls = [
      client.unary('x'.repeat(19)),
      client.unary('x'.repeat(9)),
      client.unary(1, { metadata: { a: 'x'.repeat(18) } }),
    ];
    expect((await Promise.all(calls.map(failureOf))).map(({ message }) => message)).toEqual(
      Object.entries(limits).map(([name, limit]) =>
        expect.stringMatching(`^RESOURCE_EXHAUSTED: .* ${limit + 1} bytes, over the limit of ${limit}.*${name}`),
      ),
    );
    expect(await client.unary('x'.repeat(8), { metadata: { a: 'x'.repeat(17) } })).toHaveLength(8);
  });
});

describe('listening and shutting down', () => {
  it('one listener closes alone, and its calls go on', async () => {
    const { server, client } = await serve(echo);
    const second = await server.listen('inproc:second');
    const call = channelTo(second.address).openCall(Echo.methods.bidi);
    await call.write(1);
    await call.read();
    await second.close();
    await call.write(2);
    expect([await call.read(), await client.unary(3)]).toEqual([2, 3]);
    expect((await failureOf(createClient(Echo, channelTo(second.address)).unary(1))).code).toBe(Code.UNAVAILABLE);
  });

  it('a shutdown that overtakes listen leaves the address free', async () => {
    const server = serverFor();
    const listening = failureOf(server.listen('inproc:raced'));
    await server.shutdown();
    expect((await listening).message).toMatch(/has been shut down/);
    await expect(server.listen('inproc:raced')).rejects.toThrow(/has been shut down/);
    expect((await serverFor().listen('inproc:raced')).address).toBe('inproc:raced');
  });

  it('an endless stream can end on the shutdown signal', async () => {
    const { server, client } = await serve({
      async *down() {
        const stopping = new Promise((resolve) => server.shutdownSignal.addEventListener('abort', resolve));
        yield 'first';
        await stopping;
        yield 'last';
      },
    });
    const replies = client.down(1)[Symbol.asyncIterator]();
    await replies.next();
    await server.shutdown();
    expect([(await replies.next()).value, (await replies.next()).done]).toEqual(['last', true]);
  });

  it('calls are cancelled when the grace is over, and no timer is left', async () => {
    const advance = fakeClock();
    const started = gate<AbortSignal>();
    const { server, client, channel } = await serve({
      unary(_request, { signal }) {
        started.open(signal);
        return gate<never>().opened;
      },
    });
    const failure = failureOf(client.unary(1));
    const signal = await started.opened;
    const stopped = server.shutdown({ graceMs: 1000 });
    await advance(999);
    expect(signal.aborted).toBe(false);
    await advance(1);
    await stopped;
    expect([(await failure).code, signal.reason.code]).toEqual([Code.UNAVAILABLE, Code.CANCELLED]);
    await channel.close();
    expect(vi.getTimerCount()).toBe(0);
  });

  it("close() does not run a handler's abort listener inside itself", async () => {
    const [started, aborted] = [gate(), vi.fn()];
    const { server, client } = await serve({
      async *bidi(requests, { signal }) {
        signal.addEventListener('abort', aborted);
        started.open();
        yield* requests;
      },
    });
    const endless = { [Symbol.asyncIterator]: () => ({ next: () => gate<never>().opened }) };
    const failure = failureOf(collect(client.bidi(endless)));
    await started.opened;
    const closed = server.close();
    expect(aborted).not.toHaveBeenCalled();
    await Promise.all([closed, failure]);
    expect(aborted).toHaveBeenCalledOnce();
  });

  it('a connection that arrives during a shutdown is asked to leave', async () => {
    const server = serverFor();
    void server.shutdown();
    expect(scriptedPeer(server).connection.sent).toEqual(['shutdown']);
  });
});

describe('connections, on a fake clock', () => {
  /** A scripted peer on a transport that can ping. */
  async function connect(options: Partial<ServerOptions>) {
    const advance = fakeClock();
    let accept: Acceptor | undefined;
    const listen: TransportProvider['listen'] = async (_options, acceptor) => {
      accept = acceptor;
      return { address: 'inproc:scripted', close: async () => {} };
    };
    const server = createServer({ ...options, registry: createRegistry([{ ...inprocTransport(), listen }]) });
    onTestFinished(() => server.close());
    const signals: AbortSignal[] = [];
    server.addService(Echo, {
      bidi(requests, { signal }) {
        signals.push(signal);
        return requests;
      },
    });
    await server.listen('inproc:scripted');
    return { advance, signals, ...scriptedPeer(server, accept) };
  }

  it('a silent peer is pinged after two hours, and dropped 20 seconds later', async () => {
    const { advance, connection, open, signals } = await connect({});
    open('Bidi');
    await advance(7_199_999);
    expect(connection.sent).toEqual([]);
    await advance(20_000);
    expect(connection.sent).toEqual(['ping']);
    await advance(1);
    expect(connection.sent).toEqual(['ping', 'reset']);
    expect(signals[0]?.reason.message).toBe('CANCELLED: no answer to a keepalive ping in 20000 ms');
    expect(vi.getTimerCount()).toBe(0);
  });

  it('a peer that talks is not pinged, and any traffic answers a ping', async () => {
    const { advance, connection } = await connect({ keepalive: { intervalMs: 1000, timeoutMs: 100 } });
    await advance(900);
    connection.heard();
    await advance(999);
    expect(connection.sent).toEqual([]);
    await advance(1);
    connection.receivePong();
    await advance(1050);
    connection.heard();
    await advance(500);
    expect(connection.sent).toEqual(['ping', 'ping']);
  });

  it('pings can wait for a call, and then go at once', async () => {
    const { advance, connection, open } = await connect({ keepalive: { intervalMs: 1000, withoutCalls: false } });
    await advance(5000);
    expect(connection.sent).toEqual([]);
    open('Bidi');
    expect(connection.sent).toEqual(['ping']);
  });

  it('idleness is counted from the end of the last call', async () => {
    const { advance, connection, open } = await connect({ maxConnectionIdleMs: 1000 });
    await advance(999);
    const stream = open('Bidi');
    await advance(5000);
    stream.receiveCancel();
    await advance(999);
    expect(connection.sent).toEqual([]);
    await advance(1);
    expect(connection.sent).toEqual(['shutdown max_idle']);
  });

  it.each([
    [0, 9000],
    [0.5, 10_000],
    [1, 11_000],
  ])('with the draw %d, age retires it at %i ms and then grace runs', async (draw, age) => {
    const random = vi.spyOn(Math, 'random').mockReturnValue(draw);
    onTestFinished(() => random.mockRestore());
    const { advance, connection, open, signals } = await connect({
      maxConnectionAgeMs: 10_000,
      maxConnectionAgeGraceMs: 500,
    });
    open('Bidi');
    await advance(age - 1);
    expect(connection.sent).toEqual([]);
    await advance(500);
    expect([connection.sent, signals[0]?.aborted]).toEqual([['shutdown max_age'], false]);
    await advance(2);
    expect([connection.sent, signals[0]?.aborted]).toEqual([['shutdown max_age', 'reset'], true]);
  });

  it('headers that a missed deadline has sent already are no error of the handler', async () => {
    const advance = fakeClock();
    const onError = vi.fn();
    const server = serverFor({ onError });
    server.addService(Echo, {
      async up(_requests, context) {
        context.headers.set('a', '1');
        await once(context.signal, 'abort');
        context.sendHeaders();
        return 1;
      },
    });
    const stream = scriptedPeer(server).open('Up', { timeoutMs: 10 });
    await advance(10);
    expect(stream.sent.map(([type]) => type)).toEqual(['headers', 'status']);
    expect(onError).not.toHaveBeenCalled();
  });

  it('a deadline holds though the client neither cancels nor reads', async () => {
    const { advance, connection, open, signals } = await connect({});
    const [expired, stream] = [open('Bidi', { timeoutMs: 0 }), open('Bidi', { timeoutMs: 500 })];
    expect([expired.sent, signals.length]).toEqual([[['status', Code.DEADLINE_EXCEEDED]], 1]);
    stream.isCongested = true;
    await advance(500);
    expect([signals[0]?.reason.code, connection.streamCount]).toEqual([Code.DEADLINE_EXCEEDED, 1]);
    await advance(1000);
    expect([stream.sent, connection.streamCount]).toEqual([[['status', Code.DEADLINE_EXCEEDED], ['cancel']], 0]);
  });
});

it('frees its address at once when it is disposed of', async () => {
  const { server, address } = await serve(echo);
  const successor = serverFor();
  successor.addService(Echo, { unary: () => 'successor' });
  server[Symbol.dispose]();
  await successor.listen(address);
  expect(await createClient(Echo, channelTo(address)).unary(1)).toBe('successor');
});
