import { bytesCodec, Code, StatusError } from '@switchyard/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { advance, captureWarnings, settle, useFakeClock } from './support/clock.js';
import { deferred, dial, failure, manualResolver, retryConfig, serve } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const [A, B, C] = ['tcp:a:1', 'tcp:b:1', 'tcp:c:1'];
const stall = () => {};
const sayAddress = (stream) => stream.reply({ text: stream.connection.address });
const upExcept =
  (...down) =>
  (connection) =>
    down.includes(connection.address) ? connection.lose(DOWN) : connection.ready();

function balanced(endpoints, options, script) {
  const network = scriptedNetwork({ onStream: sayAddress, ...script });
  const resolver = manualResolver(endpoints);
  const dialled = dial('manual:orders', { registry: network.registry, resolvers: [resolver], ...options });
  dialled.channel.connect();
  return { network, resolver, ...dialled };
}

/** How many of `count` calls, one after another, each server answered. */
async function spread(client, count) {
  await settle();
  const tally = {};
  for (let i = 0; i < count; i++) {
    const { text } = await client.unary({});
    tally[text] = (tally[text] ?? 0) + 1;
  }
  return tally;
}

beforeEach(() => useFakeClock());

describe('pick_first', () => {
  test('moves on at once from an address that fails, and stays with the first that works', async () => {
    const { network, client } = balanced([A, B, C], {}, { onDial: upExcept(A) });
    expect(await spread(client, 3)).toEqual({ [B]: 3 });
    await advance(10_000);
    expect(network.dials()).toEqual([
      [A, 0],
      [B, 0],
    ]);
  });

  test('races silent addresses 250 ms apart, with the families in turn, and drops the losers', async () => {
    const [v6a, v6b, v4] = ['tcp:[2001:db8::1]:1', 'tcp:[2001:db8::2]:1', 'tcp:192.0.2.1:1'];
    const { network, client } = balanced([v6a, v6b, v4], {}, { onDial: stall });
    await advance(600);
    expect(network.dials()).toEqual([
      [v6a, 0],
      [v4, 250],
      [v6b, 500],
    ]);
    network.connections[0].ready();
    expect([await spread(client, 1), network.open()]).toEqual([{ [v6a]: 1 }, [v6a]]);
  });

  test('gives a preferred type 2 s, and bare host:port addresses the usual delay', async () => {
    const { network } = balanced(['other:near', 'a:1', 'b:1'], { happyEyeballsDelayMs: 100 }, { onDial: stall });
    await advance(3000);
    expect(network.dials()).toEqual([
      ['other:near', 0],
      [A, 2000],
      [B, 2100],
    ]);
  });

  test('shuffles endpoints on request, but not the addresses within one', async () => {
    Math.random.mockReturnValueOnce(0.9).mockReturnValueOnce(0.1);
    const serviceConfig = { loadBalancingConfig: [{ pick_first: { shuffleAddressList: true } }] };
    const { network } = balanced([A, [B, C]], { serviceConfig }, { onDial: upExcept(A, B, C) });
    await settle();
    expect(network.connections.map(({ address }) => address)).toEqual([B, C, A]);
  });

  test('names every address that failed, an unregistered type among them', async () => {
    const { client } = balanced(['pigeon:loft', A], {}, { onDial: upExcept(A) });
    const { message } = await failure(client.unary({}));
    expect(message).toMatch(/^UNAVAILABLE.*pigeon:loft \(.*no transport is registered.*\); tcp:a:1 \(it is down\)$/);
  });

  test('asks the resolver again after each round of failures, and when its connection ends', async () => {
    const { network, resolver } = balanced([A, B], {}, { onDial: upExcept(A, B) });
    await advance(999);
    expect(resolver.refreshes).toBe(1);
    await advance(1);
    expect(resolver.refreshes).toBe(2);
    network.onDial = upExcept(A);
    await advance(5000);
    network.connections.at(-1).lose(DOWN);
    await settle();
    expect(resolver.refreshes).toBe(3);
  });

  test('keeps its connection while the address is listed, and lets calls finish when it is not', async () => {
    const { network, resolver, client } = balanced([A]);
    await settle();
    resolver.push([B, A]);
    expect([await spread(client, 1), network.connections.length]).toEqual([{ [A]: 1 }, 1]);
    network.onStream = stall;
    const running = client.unary({});
    await settle();
    resolver.push([B]);
    await settle();
    expect(network.open()).toEqual([A, B]);
    network.streams.at(-1).reply();
    await running;
    expect(network.open()).toEqual([B]);
  });
});

describe('round_robin', () => {
  const options = { balancer: 'round_robin' };

  test('takes ready endpoints in turn, counts a repeated one once, and takes back one that recovers', async () => {
    const { network, client } = balanced([A, B, C, A], options, { onDial: upExcept(C) });
    expect(await spread(client, 6)).toEqual({ [A]: 3, [B]: 3 });
    network.onDial = upExcept();
    await advance(1000);
    expect(await spread(client, 6)).toEqual({ [A]: 2, [B]: 2, [C]: 2 });
  });

  test('keeps one connection to each endpoint, by the first of its addresses that works', async () => {
    const endpoints = [
      ['other:a', A],
      ['other:b', B],
    ];
    const { client } = balanced(endpoints, options, { onDial: upExcept('other:b') });
    expect(await spread(client, 4)).toEqual({ 'other:a': 2, [B]: 2 });
  });

  test('follows the resolver without redialling what stays, and reconnects unasked', async () => {
    const { network, resolver, client } = balanced([A, B], options);
    await advance(1000);
    resolver.push([C, B]);
    expect([await spread(client, 2), network.connections.length]).toEqual([{ [B]: 1, [C]: 1 }, 3]);
    network.connections[1].lose(DOWN);
    await settle();
    expect([network.open(), resolver.refreshes]).toEqual([[C, B], 1]);
  });

  test('tries the failed endpoints at once when the last good one goes', async () => {
    const { network, client } = balanced([A, B], options, { onDial: upExcept(A) });
    await advance(500);
    network.onDial = upExcept(B);
    network.connections[1].receiveShutdown();
    expect((await client.unary({})).text).toBe(A);
  });

  test.each(['pick_first', 'round_robin'])('an empty list fails calls under %s until it fills', async (balancer) => {
    const { resolver, client, network } = balanced([A], { balancer });
    await settle();
    resolver.push([]);
    expect((await failure(client.unary({}))).message).toMatch(/^UNAVAILABLE: manual:orders has no address: /);
    await advance(1000);
    expect([resolver.refreshes, network.open()]).toEqual([1, []]);
    resolver.push([B]);
    expect(await spread(client, 1)).toEqual({ [B]: 1 });
  });

  test('a change of balancer keeps the old one serving until the new one is ready', async () => {
    const { network, resolver, client } = balanced([A]);
    await settle();
    network.onDial = stall;
    resolver.push([B, C], { serviceConfig: { loadBalancingPolicy: 'ROUND_ROBIN' } });
    expect(await spread(client, 2)).toEqual({ [A]: 2 });
    for (const connection of network.connections) connection.ready();
    expect([await spread(client, 2), network.open()]).toEqual([{ [B]: 1, [C]: 1 }, [B, C]]);
  });
});

test('least_request takes the less busy of two draws, and forgets calls that have ended', async () => {
  let draws = 0;
  Math.random.mockImplementation(() => (draws++ % 2) / 2);
  const serviceConfig = { loadBalancingConfig: [{ unknown: {} }, { least_request_experimental: { choiceCount: 2 } }] };
  const { network, client } = balanced([A, B], { serviceConfig }, { onStream: stall });
  await settle();
  const controller = new AbortController();
  const slow = failure(client.unary({}, { signal: controller.signal }));
  await settle();
  network.onStream = sayAddress;
  expect(await spread(client, 3)).toEqual({ [B]: 3 });
  controller.abort();
  await slow;
  await failure(client.unary({}, { callCredentials: { getMetadata: () => Promise.reject(new Error('no')) } }));
  expect(await spread(client, 3)).toEqual({ [A]: 3 });
});

describe('a balancer of your own', () => {
  test('gets its config, the attributes of endpoints and the metadata of calls', async () => {
    const byZone = {
      name: 'by_zone',
      parseConfig: ({ header }) => header,
      createPicker: (endpoints, header) => (call) =>
        endpoints.find(({ attributes }) => attributes.zone === call.metadata.get(header)),
    };
    const serviceConfig = { loadBalancingConfig: [{ by_zone: { header: 'x-zone' } }] };
    const { resolver, client, channel } = balanced([], { balancers: [byZone], serviceConfig });
    resolver.listener.onResolved({
      endpoints: [A, B].map((address, i) => ({ addresses: [address], attributes: { zone: `z${i}` } })),
    });
    await channel.waitForReady();
    await settle();
    expect((await client.unary({}, { metadata: { 'x-zone': 'z1' } })).text).toBe(B);
    expect((await failure(client.unary({}))).message).toContain('must return one of the endpoints');
  });

  test('drops a call by throwing, with no retry and none of the codes that belong to servers', async () => {
    const pick = vi.fn(() => {
      throw new StatusError(Code.NOT_FOUND, 'no shard');
    });
    const serviceConfig = retryConfig({ retryableStatusCodes: ['INTERNAL'] });
    const balancers = [{ name: 'shards', createPicker: () => pick }];
    const { client } = balanced([A], { balancers, balancer: 'shards', serviceConfig });
    expect((await failure(client.unary({}, { waitForReady: true }))).message).toMatch(/^INTERNAL.*NOT_FOUND: no shard/);
    expect(pick).toHaveBeenCalledTimes(1);
  });

  test('cannot send a call to an endpoint that has been removed', async () => {
    let first: unknown;
    const balancers = [{ name: 'stale', createPicker: (endpoints) => () => (first ??= endpoints[0]) }];
    const { resolver, client } = balanced([A, B], { balancers, balancer: 'stale' });
    await spread(client, 1);
    resolver.push([B]);
    expect((await failure(client.unary({}))).message).toContain('must return one of the endpoints');
  });
});

describe('health checks', () => {
  const [SERVING, NOT_SERVING] = [1, 2];
  const watch = {
    path: '/grpc.health.v1.Health/Watch',
    requestStream: false,
    responseStream: true,
    requestCodec: bytesCodec,
    responseCodec: bytesCodec,
  };
  const serviceConfig = { loadBalancingPolicy: 'round_robin', healthCheckConfig: { serviceName: 'demo.Echo' } };

  /** A server whose health the test reports: a status, or an error that ends the watch. */
  async function reporting(text) {
    const served = await serve({ unary: () => ({ text }) });
    const watches = [];
    let next = deferred();
    async function* handler(request) {
      watches.push([String(request), performance.now()]);
      for (;;) {
        const health = await next;
        next = deferred();
        if (health instanceof Error) throw health;
        yield Buffer.from([8, health]);
      }
    }
    served.server.addService({ name: 'grpc.health.v1.Health', methods: { watch } }, { watch: handler });
    const report = (health) => {
      next.resolve(health);
      return settle();
    };
    return { ...served, watches, report };
  }

  test('only servers that say they are serving get calls', async () => {
    const [a, b] = [await reporting('a'), await reporting('b')];
    const { client, channel } = dial([a.address, b.address], { serviceConfig });
    channel.connect();
    await settle();
    expect([channel.state, a.watches]).toEqual(['CONNECTING', [['\n\tdemo.Echo', 0]]]);
    await a.report(SERVING);
    expect(await spread(client, 2)).toEqual({ a: 2 });
    await b.report(SERVING);
    expect(await spread(client, 2)).toEqual({ a: 1, b: 1 });
    await a.report(NOT_SERVING);
    expect(await spread(client, 2)).toEqual({ b: 2 });
    await b.report(NOT_SERVING);
    expect((await failure(client.unary({}))).message).toContain('its health check says NOT_SERVING');
    await channel.shutdown();
    expect(vi.getTimerCount()).toBe(0);
  });

  test('a watch that fails is started again, with back-off unless it had answered', async () => {
    const { address, watches, report } = await reporting('a');
    const { channel } = dial(address, { serviceConfig });
    channel.connect();
    await report(new StatusError(Code.INTERNAL));
    expect(channel.state).toBe('TRANSIENT_FAILURE');
    await advance(1500);
    await report(SERVING);
    await report(new StatusError(Code.INTERNAL));
    await advance(0);
    expect(watches.map(([, time]) => time)).toEqual([0, 1000, 1500]);
  });

  test("the watch does not hold up a server's graceful shutdown", async () => {
    const { address, server, report } = await reporting('a');
    const { channel } = dial(address, { serviceConfig });
    channel.connect();
    await report(SERVING);
    await server.shutdown();
    expect(channel.state).not.toBe('READY');
  });

  test('a server without the service counts as healthy, with a warning; pick_first does not ask', async () => {
    const warnings = captureWarnings();
    await dial((await serve()).address, { serviceConfig }).client.unary({});
    expect(warnings).toEqual([expect.stringContaining('has no health service')]);
    const { address, watches } = await reporting('a');
    await dial(address, { serviceConfig: { healthCheckConfig: serviceConfig.healthCheckConfig } }).client.unary({});
    expect(watches).toEqual([]);
  });
});
