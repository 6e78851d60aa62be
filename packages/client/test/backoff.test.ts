import { bytesCodec, Code } from '@switchyard/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { dial, failure, manualResolver } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const [A, B] = ['tcp:a:1', 'tcp:b:1'];
const BALANCERS = ['pick_first', 'round_robin'];
const STANDARD = [0, 1000, 2600];
const HEALTH_CHECKED = { loadBalancingPolicy: 'round_robin', healthCheckConfig: { serviceName: '' } };

const accept = (connection) => connection.ready();
const refuse = (connection) => connection.lose(DOWN);
const hang = () => {};
const retireAfter = (ms) => (connection) => {
  connection.ready();
  if (ms === 0) connection.receiveShutdown();
  else setTimeout(() => connection.receiveShutdown(), ms);
};
const isWatch = (stream) => stream.head.path.endsWith('/Watch');
const sayServing = (stream) => stream.receiveObject(Buffer.from([8, 1]), bytesCodec, 2);

/** `servers` says what a dial to each address meets, and may be changed. */
function connecting(servers, options) {
  const network = scriptedNetwork({
    onDial: (connection) => servers[connection.address](connection),
    onStream: (stream) => stream.reply({ text: stream.connection.address }),
  });
  const resolver = manualResolver(Object.keys(servers));
  const dialled = dial('manual:x', { registry: network.registry, resolvers: [resolver], ...options });
  const dialsOf = (wanted) => network.dials().flatMap(([address, time]) => (address === wanted ? [time] : []));
  dialled.channel.connect();
  return { servers, network, resolver, dialsOf, ...dialled };
}

/** How a call ends, and after how long. */
async function timed(call, limitMs) {
  const startedAt = performance.now();
  let outcome = 'still waiting';
  const note = (code) => {
    outcome = [code, performance.now() - startedAt];
  };
  call.then(
    () => note(Code.OK),
    ({ code }) => note(code),
  );
  await advance(limitMs);
  return outcome;
}

beforeEach(() => useFakeClock());

describe('a server that', () => {
  test.each(BALANCERS)('says SETTINGS and GOAWAY fails calls and is backed off from, under %s', async (balancer) => {
    const { client, dialsOf } = connecting({ [A]: retireAfter(0) }, { balancer });
    expect(await timed(client.unary({}), 200)).toEqual([Code.UNAVAILABLE, 100]);
    expect((await failure(client.unary({}))).message).toContain('its connections end before they serve a call');
    const waiting = failure(client.unary({}, { waitForReady: true, timeoutMs: 4000 }));
    await advance(4000);
    await waiting;
    expect(dialsOf(A)).toEqual([0, 100, 1100, 2700]);
  });

  test.each([
    ['drops', (connection) => accept(connection) ?? refuse(connection)],
    ['retires', retireAfter(20)],
  ])('%s every connection before any call is backed off from', async (_name, server) => {
    const { dialsOf } = connecting({ [A]: server }, { balancer: 'round_robin' });
    await advance(4000);
    expect(dialsOf(A)).toEqual([0, 100, 1100, 2700]);
  });

  test.each(BALANCERS)('refuses each call with a GOAWAY is not dialled for each, under %s', async (balancer) => {
    const { client, network, dialsOf } = connecting({ [A]: accept }, { balancer });
    network.onStream = (stream) => {
      stream.connection.receiveShutdown();
      stream.end(Code.UNAVAILABLE, {}, 'refused');
    };
    for (let i = 0; i < 20; i++) expect((await timed(client.unary({}), 40))[0]).toBe(Code.UNAVAILABLE);
    expect(dialsOf(A)).toEqual([0, 0]);
  });

  test.each(BALANCERS)('is well but retires connections after 20 ms fails no call, under %s', async (balancer) => {
    const { client, network } = connecting({ [A]: retireAfter(20) }, { balancer });
    network.onStream = (stream) => setTimeout(() => stream.reply(), 50);
    for (const pauseMs of [0, 0, 30, 500, 0, 5000, 110, 60_000, 1]) {
      await advance(pauseMs);
      expect((await timed(client.unary({}), 150))[0]).toBe(Code.OK);
    }
  });
});

describe('a dead endpoint keeps its back-off', () => {
  test.each(BALANCERS)('beside one that reconnects every 150 ms, under %s', async (balancer) => {
    const { client, dialsOf } = connecting({ [A]: refuse, [B]: retireAfter(150) }, { balancer });
    for (let i = 0; i < 40; i++) expect(await timed(client.unary({}), 100)).toEqual([Code.OK, 0]);
    expect(dialsOf(A).length).toBeLessThanOrEqual(STANDARD.length);
  });

  test('beside a health watch that ends after each answer, which is polled and fails no call', async () => {
    const { client, network, dialsOf } = connecting({ [A]: refuse, [B]: accept }, { serviceConfig: HEALTH_CHECKED });
    network.onStream = (stream) => (isWatch(stream) ? (sayServing(stream) ?? stream.end(Code.OK)) : stream.reply());
    for (let i = 0; i < 35; i++) expect(await timed(client.unary({}), 100)).toEqual([Code.OK, 0]);
    expect([dialsOf(A), network.streams.filter(isWatch).length]).toEqual([STANDARD, 5]);
  });

  test.each(BALANCERS)('while the resolver drops and restores it, and %s comes and goes', async (name) => {
    const { resolver, dialsOf } = connecting({ [A]: refuse });
    for (let i = 0; i < 40; i++) {
      await advance(100);
      resolver.push([]);
      resolver.push([A], { serviceConfig: i % 2 ? { loadBalancingPolicy: name } : {} });
    }
    expect(dialsOf(A)).toEqual(STANDARD);
  });

  test('through idle periods', async () => {
    const { client, dialsOf } = connecting({ [A]: refuse }, { idleTimeoutMs: 10 });
    for (let i = 0; i < 40; i++) expect(await timed(client.unary({}), 100)).toEqual([Code.UNAVAILABLE, 0]);
    expect(dialsOf(A)).toEqual(STANDARD);
  });
});

describe('a resolver that', () => {
  test.each(BALANCERS)('answers each request with a new dead address does not drive %s', async (balancer) => {
    let port = 0;
    const watch = (_target, listener) => {
      const refresh = () => port < 100 && listener.onResolved({ endpoints: [{ addresses: [`tcp:a:${++port}`] }] });
      refresh();
      return { refresh };
    };
    const network = scriptedNetwork({ onDial: refuse });
    dial('eager:x', {
      registry: network.registry,
      resolvers: [{ scheme: 'eager', watch }],
      balancer,
    }).channel.connect();
    await advance(900);
    expect(network.dialTimes()).toEqual([0, 0]);
  });

  test('repeats itself does not prolong the head start of a silent address', async () => {
    const { client, resolver } = connecting({ [A]: hang, [B]: accept });
    for (const ms of [100, 200, 300]) setTimeout(() => resolver.push([A, B]), ms);
    expect(await timed(client.unary({}), 400)).toEqual([Code.OK, 250]);
  });
});

describe('when the last good endpoint goes', () => {
  test('calls fail at once if the other has failed and now hangs', async () => {
    const { servers, network, client, channel } = connecting({ [A]: refuse, [B]: accept }, { balancer: 'round_robin' });
    await settle();
    Object.assign(servers, { [A]: hang, [B]: refuse });
    await advance(2000);
    network.connections[1].lose(DOWN);
    expect([await timed(client.unary({}), 1), channel.state]).toEqual([[Code.UNAVAILABLE, 0], 'TRANSIENT_FAILURE']);
  });

  test.each(
    BALANCERS.flatMap((balancer) => [
      [balancer, 'is back', accept, refuse, [Code.OK, 0]],
      [balancer, 'is back, and the redial hangs', accept, hang, [Code.OK, 250]],
      [balancer, 'is still down', refuse, refuse, [Code.UNAVAILABLE, 0]],
      [balancer, 'hangs', hang, refuse, [Code.UNAVAILABLE, 250]],
    ]),
  )('%s dials one that is backing off early: it %s', async (balancer, _name, first, second, outcome) => {
    const { servers, network, client } = connecting({ [A]: refuse, [B]: accept }, { balancer });
    await advance(500);
    Object.assign(servers, { [A]: first, [B]: second });
    network.connections[1].receiveShutdown();
    const [code, ms] = await timed(client.unary({}), 400);
    expect([code, Math.round(ms / 10) * 10]).toEqual(outcome);
  });
});

describe('a health watch that', () => {
  test('has failed and now hangs does not make calls wait, on this connection or the next', async () => {
    const { client, network } = connecting({ [A]: accept }, { serviceConfig: HEALTH_CHECKED });
    network.onStream = (stream) => network.streams.length === 1 && stream.end(Code.INTERNAL);
    await advance(1500);
    expect(await timed(client.unary({}), 1)).toEqual([Code.UNAVAILABLE, 0]);
    network.connections[0].receiveShutdown();
    expect([await timed(client.unary({}), 1), network.streams.length]).toEqual([[Code.UNAVAILABLE, 0], 3]);
  });

  test('never answers fails calls after the connect timeout, however often the server reconnects', async () => {
    const { client, network } = connecting({ [A]: retireAfter(3000) }, { serviceConfig: HEALTH_CHECKED });
    network.onStream = hang;
    expect(await timed(client.unary({}), 21_000)).toEqual([Code.UNAVAILABLE, 20_000]);
  });
});

describe('at the end of the connect timeout', () => {
  test('an answer that is waiting is read first', async () => {
    const { network, channel } = connecting({ [A]: hang });
    await advance(19_999);
    setImmediate(() => network.connections[0].ready());
    vi.advanceTimersByTime(1);
    await settle();
    expect([channel.state, network.connections.length]).toEqual(['READY', 1]);
  });

  test('a process that has just thawed gives the handshake more time', async () => {
    const { network, channel } = connecting({ [A]: hang });
    await advance(19_999);
    const now = vi.spyOn(performance, 'now').mockReturnValue(600_000);
    await advance(4000);
    now.mockRestore();
    network.connections[0].ready();
    expect([channel.state, network.connections.length]).toEqual(['READY', 1]);
  });
});

test('a fake clock that ran far ahead leaves no wait behind when it is taken away', async () => {
  vi.advanceTimersByTime(1e9);
  const { network, client } = connecting({ [A]: accept });
  await settle();
  network.connections[0].lose(DOWN);
  vi.useRealTimers();
  await client.unary({});
  expect(network.open()).toEqual([A]);
});

test('a fake clock that starts at 0 does not prolong a wait that began on the real one', async () => {
  vi.useRealTimers();
  const { network, client } = connecting({ [A]: accept });
  await settle();
  network.connections[0].lose(DOWN);
  useFakeClock();
  expect(await timed(client.unary({}), 100)).toEqual([Code.OK, 0]);
});
