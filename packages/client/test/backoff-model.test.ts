import { bytesCodec, Code } from '@switchyard/core';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { dial, manualResolver } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';
import { seeded } from './support/seeded.js';

const ADDRESSES = ['tcp:a:1', 'tcp:b:1', 'tcp:c:1'];
const CONFIGS = [
  {},
  { loadBalancingConfig: [{ pick_first: { shuffleAddressList: true } }] },
  { loadBalancingPolicy: 'round_robin' },
  { loadBalancingPolicy: 'least_request' },
  { loadBalancingPolicy: 'round_robin', healthCheckConfig: { serviceName: '' } },
];
/** How long calls may wait for an early dial, with a few milliseconds for the rounding of timers. */
const PATIENCE_MS = 260;

const isWatch = (stream) => stream.head.path.endsWith('/Watch');
const sayHealth = (stream, status) => stream.receiveObject(Buffer.from([8, status]), bytesCodec, 2);

/** What a dial can meet. A connection is `sound` if it gives the channel the right to start its back-off again. */
const SERVERS = {
  up: (connection) => Object.assign(connection, { sound: true }).ready(),
  flaps(connection) {
    SERVERS.up(connection);
    setTimeout(() => connection.receiveShutdown(), 150);
  },
  refuses: (connection) => connection.lose(DOWN),
  refusesSlowly: (connection) => setTimeout(() => connection.lose(DOWN), 400),
  hangs() {},
  goesAway(connection) {
    connection.ready();
    connection.receiveShutdown();
  },
  drops(connection) {
    connection.ready();
    connection.lose(DOWN);
  },
};

const WATCHES = [
  (stream) => sayHealth(stream, 1),
  (stream) => sayHealth(stream, 2),
  (stream) => sayHealth(stream, 1) ?? stream.end(Code.OK),
  (stream) => stream.end(Code.INTERNAL),
  () => {},
];

/** The least time that connection-backoff.md puts between the first of `dials` failing dials and the last. */
function leastSpanMs(dials) {
  let spanMs = 0;
  for (let step = 0; step < dials - 1; step++)
    spanMs += step === 0 ? 1000 : 0.8 * Math.min(1000 * 1.6 ** step, 120_000);
  return spanMs;
}

/**
 * Each run of dials that came to nothing keeps to the standard series, but for one dial. The first connection in
 * it that shook hands may start the series again, as the standard allows of them all.
 */
function expectPace(connections) {
  let run = [];
  let hasRestarted = false;
  for (const { address, dialledAt, sound, server } of connections) {
    run.push(dialledAt);
    expect(dialledAt - run[0], `${address} at ${run}`).toBeGreaterThanOrEqual(leastSpanMs(run.length - 1) - 2);
    const isWasted = server === 'goesAway' || server === 'drops';
    if (sound || (isWasted && !hasRestarted)) run = [];
    hasRestarted = !sound && (hasRestarted || isWasted);
  }
}

function createWorld(seed, options) {
  const random = seeded(seed);
  Math.random.mockImplementation(random);
  const oneOf = (items) => items[Math.floor(random() * items.length)];
  const servers = Object.fromEntries(ADDRESSES.map((address) => [address, 'up']));
  const world = { random, oneOf, servers, onWatch: WATCHES[0], resolver: manualResolver() };
  const network = scriptedNetwork({
    onDial(connection) {
      // The channel may have given the dial up already.
      connection.server = connection.isOpen ? servers[connection.address] : 'hangs';
      SERVERS[connection.server](connection);
    },
    onStream: (stream) => (isWatch(stream) ? world.onWatch(stream) : stream.reply()),
  });
  const connectionsTo = (wanted) => network.connections.filter(({ address }) => address === wanted);
  const dialled = dial('manual:x', { registry: network.registry, resolvers: [world.resolver], ...options });
  return Object.assign(world, { network, connectionsTo }, dialled);
}

let waitsJudged = 0;

async function underFaults(seed) {
  // The addresses whose latest dial failed, and when the channel was last ready.
  const failed = new Set();
  let activeAt = 0;
  let wasReady = false;
  const observer = (event) => {
    if (event.type === 'connect-failed') failed.add(event.address);
    if (event.type === 'connection-open') failed.delete(event.connection.peer.address);
    // After this, an old failure may be given a fresh try.
    if (event.type === 'state' && event.state === 'IDLE') failed.clear();
    if (event.type === 'state' && (event.state === 'READY' || wasReady)) activeAt = performance.now();
    if (event.type === 'state') wasReady = event.state === 'READY';
  };
  const world = createWorld(seed, { observers: [observer], idleTimeoutMs: seed % 4 === 0 ? 300 : 60_000 });
  const { random, oneOf, servers, network, resolver, channel, client, connectionsTo } = world;
  const waiting = new Set();
  let listed = ADDRESSES;
  let serviceConfig = oneOf(CONFIGS);

  const answer = () =>
    resolver.push(seed % 3 === 0 ? [listed.slice(0, 2), ...listed.slice(2)] : listed, { serviceConfig });
  const steps = [
    ...Array(3).fill(() => {
      const call = client.unary({}, { timeoutMs: 5000 }).catch(() => {});
      waiting.add(call);
      call.then(() => waiting.delete(call));
    }),
    ...Array(2).fill(() => {
      const address = oneOf(ADDRESSES);
      servers[address] = oneOf(Object.keys(SERVERS));
      if (connectionsTo(address).at(-1)?.sound) connectionsTo(address).at(-1).lose(DOWN);
    }),
    () => {
      listed = ADDRESSES.filter(() => random() < 0.6);
      answer();
    },
    () => {
      serviceConfig = oneOf(CONFIGS);
      answer();
    },
    answer,
    () => resolver.listener?.onError(new Error('no answer')),
    () => {
      world.onWatch = oneOf(WATCHES);
      for (const stream of network.streams) if (isWatch(stream) && !stream.isDisposed) stream.end(Code.OK);
    },
    () => channel.waitForReady({ timeoutMs: 1000 }).catch(() => {}) && undefined,
    ...Array(3).fill(() => advance(oneOf([1, 30, 150, 300, 1200]))),
  ];

  for (const address of ADDRESSES) servers[address] = oneOf(Object.keys(SERVERS));
  answer();
  for (let i = 0; i < 100; i++) {
    await oneOf(steps)();
    await settle();
    // The last connection's place may be hoped for twice: by its own redial, and then by the early dials.
    if (!listed.every((address) => failed.has(address)) || performance.now() - activeAt <= 2 * PATIENCE_MS) continue;
    waitsJudged++;
    expect([waiting.size, channel.state], `at step ${i}`).toEqual([0, expect.stringMatching(/FAILURE|IDLE/)]);
  }
  for (const address of ADDRESSES) expectPace(connectionsTo(address));
  await channel.close();
  // The scripted servers have timers too.
  await advance(400);
  expect([network.open(), vi.getTimerCount()]).toEqual([[], 0]);
}

/** One server at a time goes, for a while that is long or short, and the next goes the moment that it is back. */
async function underRestarts(seed) {
  const { oneOf, servers, resolver, channel, client, connectionsTo } = createWorld(seed);
  const listed = ADDRESSES.slice(0, oneOf([2, 3]));
  const outcomes = [];
  async function callFor(ms) {
    for (let i = 0; i < 3; i++) {
      outcomes.push(client.unary({}).then(() => 'OK', String));
      await advance(ms);
    }
  }
  resolver.push(listed, { serviceConfig: oneOf(CONFIGS) });
  await callFor(1);
  for (const address of [...listed, ...listed]) {
    servers[address] = oneOf(['refuses', 'refusesSlowly', 'goesAway']);
    connectionsTo(address).at(-1)?.receiveShutdown();
    await callFor(oneOf([150, 500, 5000]));
    servers[address] = oneOf(['up', 'flaps']);
    // A dial that the old server has yet to refuse ends with that server.
    for (const connection of connectionsTo(address)) if (!connection.sound) connection.lose(DOWN);
    await settle();
  }
  await callFor(1000);
  await channel.close();
  expect(new Set(await Promise.all(outcomes))).toEqual(new Set(['OK']));
}

// For a longer run: CHAOS_RUNS=5000 CHAOS_SEED=2
const numRuns = Number(process.env.CHAOS_RUNS ?? 15);
const seed = Number(process.env.CHAOS_SEED ?? 1);
const timeoutMs = 60_000 + numRuns * 200;

function forSeeds(run) {
  useFakeClock();
  return fc.assert(fc.asyncProperty(fc.noBias(fc.nat()), run), { numRuns, seed, endOnFailure: true });
}

test(
  'whatever servers, health watches and the resolver do, back-off holds and no call waits once all have failed',
  async () => {
    await forSeeds(underFaults);
    expect(waitsJudged).toBeGreaterThan(numRuns);
  },
  timeoutMs,
);

test('a rolling restart fails no call, under any balancer', () => forSeeds(underRestarts), timeoutMs);
