import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { createClient } from '@switchyard/client';
import { bytesCodec, Code, jsonCodec, type Metadata, StatusError } from '@switchyard/core';
import type { FallbackHandler, HandlerContext } from '@switchyard/server';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { channelTo, collect, Echo, echo, failureOf, gate, nextTurn, serve, serverFor, serviceOf } from './support.js';

describe('addService', () => {
  class PascalCase {
    Unary() {}
  }
  const noCodecs = { name: 'test.Bad', methods: { unary: { path: '/test.Bad/Unary' } } };
  it.each([
    ['a service that is none', {}, echo, /takes a service first/],
    ['a method without codecs', noCodecs, echo, /"unary" of test.Bad needs a path.*requestCodec/],
    ['a class in place of its instance', Echo, PascalCase, /must be an object/],
    ['a handler named as in the .proto', Echo, { Unary() {} }, /no method "Unary": name the handler "unary"/],
    ['the same in a class', Echo, new PascalCase(), /name the handler "unary"/],
    ['a handler that is no function', Echo, { unary: 1 }, /"unary" must be a function/],
    ['a generator for a single reply', Echo, { async *up() {} }, /Up has one reply/],
  ])('refuses %s, and adds nothing', (_name, service, implementation, message) => {
    const server = serverFor();
    expect(() => server.addService(service as typeof Echo, implementation as never)).toThrow(message);
    expect(server.services).toEqual([]);
  });

  function warningsOf(implementation: object): unknown[] {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const methods = { sayHello: Echo.methods.unary, getUsers: Echo.methods.down, list: Echo.methods.bidi };
    serverFor().addService({ name: 'test.Greeter', methods }, implementation);
    return warn.mock.calls.map(([warning]) => warning);
  }
  class Misspelt {
    sayHelo() {}
  }
  class WithHelpers {
    sayHelli = 'a field';
    lint = () => {};
    getUser() {}
    setUsers() {}
    get getUsrs() {
      throw new Error('a getter was run');
    }
  }

  it.each([
    ['a letter left out', { sayHelo() {}, list() {} }, /"sayHelo" is never called.*test.Greeter.*mean "sayHello"/],
    ['a letter added', { lists() {}, sayHello() {} }, /mean "list"/],
    ['two letters swapped', { lsit() {}, sayHello() {} }, /mean "list"/],
    ['a slip in a class', new Misspelt(), /mean "sayHello"/],
    ['a name unlike any, where nothing is served', { greet() {} }, /"greet".*methods are sayHello, getUsers, list/],
  ])('warns of a handler with %s', (_name, implementation, warning) => {
    expect(warningsOf(implementation)).toEqual([expect.stringMatching(warning)]);
  });

  it.each([
    ['no handlers', {}],
    ['a helper beside some handlers', { list() {}, format() {} }],
    ['a helper that is named like a handler which is there', { getUsers() {}, getUser() {} }],
    ['the fields and helpers of a class', new WithHelpers()],
    ['an object from another realm', runInNewContext('({})')],
  ])('is silent about %s', (_name, implementation) => {
    expect(warningsOf(implementation)).toEqual([]);
  });

  it('refuses a name or a path that is taken', async () => {
    const { server } = await serve(echo);
    expect(() => server.addService(Echo, {})).toThrow(/test.Echo is already on this server/);
    expect(() => server.addService(serviceOf(bytesCodec, 'a.B'), {}, { aliases: ['test.Echo'] })).toThrow(/already/);
    expect(() => server.addService({ ...Echo, name: 'a.B' }, {})).toThrow(/path \/test.Echo\/Unary already belongs/);
  });

  it('serves an instance of a class under each alias, even after listening began', async () => {
    class Counter {
      #calls = 0;
      unary(_request: unknown, { method }: HandlerContext) {
        return `${++this.#calls} ${method.path}`;
      }
    }
    const { server, channel } = await serve({});
    const [current, former] = [serviceOf(jsonCodec(), 'shop.v2.Echo'), serviceOf(jsonCodec(), 'shop.Echo')];
    server.addService(current, new Counter(), { aliases: [former.name] });
    expect(await createClient(current, channel).unary('')).toBe('1 /shop.v2.Echo/Unary');
    expect(await createClient(former, channel).unary('')).toBe('2 /shop.Echo/Unary');
    expect(server.services.map(({ name }) => name)).toEqual(['test.Echo', 'shop.v2.Echo', 'shop.Echo']);
  });
});

describe('a handler', () => {
  it('may be synchronous, and stream from an array or from its own requests', async () => {
    const { client } = await serve(echo);
    const replies = [client.unary(1), collect(client.down(2)), client.up([3, 4]), collect(client.bidi([5, 6]))];
    expect(await Promise.all(replies)).toEqual([1, [2, 2], '34', [5, 6]]);
  });

  it('that is missing, or takes another format, answers UNIMPLEMENTED', async () => {
    const { client, channel } = await serve({ unary: (request) => request });
    const yaml = createClient(serviceOf({ ...jsonCodec(), contentSubtype: 'yaml' }), channel);
    const unknown = createClient(serviceOf(jsonCodec(), 'test.Other'), channel);
    const failures = await Promise.all([client.up([]), yaml.unary(1), unknown.unary(1)].map(failureOf));
    expect(failures.map(({ message }) => message)).toEqual([
      'UNIMPLEMENTED: the method /test.Echo/Up is not implemented',
      'UNIMPLEMENTED: the method /test.Echo/Unary does not take application/grpc+yaml',
      'UNIMPLEMENTED: the method /test.Other/Unary is unknown to this server',
    ]);
  });

  it('knows its call, and its signal stays quiet on success', async () => {
    const seen = gate<HandlerContext>();
    const { client, address, server } = await serve({
      unary(request, context) {
        seen.open(context);
        return request;
      },
    });
    const before = Date.now();
    await client.unary(1, { metadata: { 'x-id': '7' }, timeoutMs: 3_600_000 });
    const context = await seen.opened;
    await server.close();
    expect(context).toMatchObject({ method: Echo.methods.unary, peer: { address, securityLevel: 'privacy' } });
    expect([context.metadata.get('x-id'), context.signal.aborted]).toEqual(['7', false]);
    expect(Number(context.deadline)).toBeGreaterThanOrEqual(before + 3_600_000 - 2);
    expect(Number(context.deadline)).toBeLessThanOrEqual(Date.now() + 3_600_000);
  });

  it('sends its headers once, and is told when it tries again', async () => {
    const { client, errors } = await serve({
      unary(request, context) {
        context.headers.set('a', '1');
        context.sendHeaders({ b: '2' });
        context.headers.set('late', '3');
        context.sendHeaders();
        return request;
      },
    });
    const onHeaders = vi.fn();
    await failureOf(client.unary(1, { onHeaders }));
    expect(onHeaders.mock.calls.map(([headers]) => [...headers].join(' '))).toEqual(['a,1 b,2']);
    expect(String(errors)).toMatch(/already been sent: use trailers/);
  });

  it("fails with its context's trailers and its error's, the error's standing where both have a name", async () => {
    const { client, errors } = await serve({
      unary(_request, { trailers }) {
        trailers.merge({ a: 'context', b: 'context' });
        throw new StatusError(Code.ABORTED, 'no', { trailers: { b: ['one', 'two'] } });
      },
    });
    const { trailers } = await failureOf(client.unary(1));
    expect([[...trailers].join(' '), errors]).toEqual(['a,context b,one b,two', []]);
  });

  it('that is slow holds back only its own call', async () => {
    const { client, channel } = await serve({ ...echo, up: () => gate<never>().opened });
    using stuck = channel.openCall(Echo.methods.up);
    const large = 'x'.repeat(2 ** 20);
    await stuck.write(large);
    await expect(stuck.write(large, { timeoutMs: 1 })).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(await client.unary(large)).toHaveLength(large.length);
  });
});

describe('the error hook', () => {
  const secret = new Error('secret\n\x1b[2Jswitchyard: forged');
  const fail = () => {
    throw secret;
  };

  it('gets what the client does not, from any shape', async () => {
    const { client, errors } = await serve({
      unary: fail,
      up: async () => fail(),
      async *down() {
        yield 1;
        fail();
      },
    });
    for (const call of [client.unary(1), client.up([]), collect(client.down(1))].map(failureOf)) {
      expect((await call).message).toBe('UNKNOWN: the handler failed; the server has the details');
    }
    expect(errors).toEqual([secret, secret, secret]);
  });

  it('hears of replies of the wrong kind', async () => {
    const { client, errors } = await serve({ unary: () => undefined as never, down: () => 5 as never });
    expect((await failureOf(client.unary(1))).code).toBe(Code.INTERNAL);
    expect((await failureOf(collect(client.down(1)))).code).toBe(Code.UNKNOWN);
    expect(errors.map(String)).toEqual([expect.stringMatching(/JSON cannot hold/), expect.stringMatching(/generator/)]);
  });

  it('is spared the AbortError of a handler that obeys its signal', async () => {
    const controller = new AbortController();
    const ended = gate();
    const { client, errors } = await serve({
      unary(_request, { signal }) {
        controller.abort();
        return sleep(60_000, 1, { signal }).finally(ended.open);
      },
    });
    await failureOf(client.unary(1, { signal: controller.signal }));
    await ended.opened.then(nextTurn);
    expect(errors).toEqual([]);
  });

  it("logs by default, and an error's text cannot pass for a line of the log", async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const { client } = await serve({ unary: fail }, { onError: undefined });
    await failureOf(client.unary(1));
    const [first, ...others] = String(log.mock.calls[0]?.[1]).split('\n');
    expect(first).toBe('switchyard: the handler for /test.Echo/Unary failed:');
    expect(others.slice(0, 2)).toEqual(['  Error: secret', '  \\u001b[2Jswitchyard: forged']);
  });

  it('may itself throw, which costs a warning and not the call', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { client } = await serve({ unary: fail }, { onError: fail });
    expect((await failureOf(client.unary(1))).code).toBe(Code.UNKNOWN);
    expect(warn).toHaveBeenCalledOnce();
  });
});

describe('a proxy built on the fallback handler', () => {
  async function throughProxy(handlers: Parameters<typeof serve>[0]) {
    const backend = (await serve(handlers)).channel;
    const fallback: FallbackHandler = (requests, context) =>
      createClient({ name: 'proxy', methods: { forward: context.method } }, backend).forward(requests, {
        parent: context,
        metadata: context.metadata,
        onHeaders: (headers) => context.sendHeaders(headers),
        onTrailers: (trailers) => context.trailers.merge(trailers),
      });
    const { address } = await serverFor({ fallback }).listen('inproc:proxy');
    return createClient(Echo, channelTo(address));
  }

  it('passes on every shape', async () => {
    const client = await throughProxy(echo);
    const replies = [client.unary(1), collect(client.down(2)), client.up([3, 4]), collect(client.bidi([5, 6]))];
    expect(await Promise.all(replies)).toEqual([1, [2, 2], '34', [5, 6]]);
  });

  it('keeps metadata, deadline, status and details', async () => {
    const details = [{ typeUrl: 'test/Detail', value: Buffer.of(1) }];
    const client = await throughProxy({
      unary(_request, context) {
        context.sendHeaders({ id: context.metadata.get('id'), limited: String(context.deadline !== undefined) });
        throw new StatusError(Code.NOT_FOUND, 'nothing', { details });
      },
    });
    let headers: Metadata | undefined;
    const onHeaders = (received: Metadata) => (headers = received);
    const error = await failureOf(client.unary(1, { metadata: { id: '7' }, timeoutMs: 60_000, onHeaders }));
    expect([...(headers ?? [])].join(' ')).toBe('id,7 limited,true');
    expect([error.message, error.details]).toEqual(['NOT_FOUND: nothing', details]);
  });

  it('keeps backpressure and cancellation', async () => {
    const ended = gate<boolean>();
    let produced = 0;
    const client = await throughProxy({
      *down(_request, { signal }) {
        try {
          for (; ; produced++) yield 'x'.repeat(64 * 1024);
        } finally {
          ended.open(signal.aborted);
        }
      },
    });
    for await (const _ of client.down(1)) {
      for (let turns = 0; turns < 20; turns++) await nextTurn();
      break;
    }
    expect(await ended.opened).toBe(true);
    expect(produced).toBeLessThan(16);
  });
});
