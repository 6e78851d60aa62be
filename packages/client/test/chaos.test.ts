import { Code, StatusError } from '@switchyard/core';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { advance, captureWarnings, settle, useFakeClock } from './support/clock.js';
import { dial, Echo, manualResolver, numbers, retryConfig } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';
import { seeded } from './support/seeded.js';

const ADDRESSES = ['tcp:a:1', 'tcp:b:1', 'tcp:[::1]:1', 'other:c', 'pigeon:loft'];
const hedgingPolicy = { maxAttempts: 3, hedgingDelay: '0.05s', nonFatalStatusCodes: ['UNAVAILABLE'] };
const CONFIGS = [
  undefined,
  retryConfig({ initialBackoff: '0.1s', maxBackoff: '1s' }, { retryThrottling: { maxTokens: 9, tokenRatio: 1 } }),
  retryConfig({}, { loadBalancingPolicy: 'round_robin' }),
  { methodConfig: [{ name: [{}], hedgingPolicy, waitForReady: true }], loadBalancingPolicy: 'least_request' },
  { methodConfig: [{ name: [{}], hedgingPolicy: { maxAttempts: 2 } }] },
  { loadBalancingPolicy: 'round_robin', healthCheckConfig: { serviceName: '' } },
  { methodConfig: 'broken' },
];

function createWorld(random) {
  const chance = (odds) => random() < odds;
  const oneOf = (items) => items[Math.floor(random() * items.length)];
  const network = scriptedNetwork({ onDial: (connection) => chance(0.5) && connection.ready() });
  const resolver = manualResolver();
  const { channel, client, events } = dial('manual:x', {
    observe: true,
    registry: network.registry,
    resolvers: [resolver],
    idleTimeoutMs: 3000,
    maxQueuedCalls: 8,
    retryBufferBytes: 3000,
    keepalive: { intervalMs: 10_000, withoutCalls: true },
    interceptors: chance(0.3) ? [async (_call, next) => await next(await { onResponse: (note) => note })] : [],
  });
  const calls = [];
  const waits = [];
  const connection = () => oneOf(network.connections.filter(({ isOpen }) => isOpen));
  const stream = () => oneOf(network.streams.filter(({ isDisposed }) => !isDisposed));

  function startCall() {
    const call = { controller: new AbortController(), ends: 0, note: { n: calls.length } };
    const note = { ...call.note, payload: Buffer.alloc(oneOf([0, 1000, 4000])) };
    const options = {
      signal: call.controller.signal,
      timeoutMs: oneOf([undefined, undefined, 0, 100, 5000]),
      waitForReady: oneOf([undefined, true]),
      callCredentials: oneOf([undefined, undefined, { getMetadata: () => new Promise((go) => setTimeout(go, 1, {})) }]),
      onTrailers: () => call.ends++,
    };
    const stepwise = async () => {
      const open = channel.openCall(Echo.methods.bidi, options);
      await open.write(note);
      return numbers(open);
    };
    const shape = oneOf([
      async () => [(await client.unary(note, options)).n],
      async () => [(await client.up([note, note], options)).n],
      () => numbers(client.bidi([note, note, note], options)),
      stepwise,
    ]);
    call.outcome = shape().catch((error) => error);
    calls.push(call);
  }

  function resolve() {
    const endpoint = () => [oneOf(ADDRESSES), ...(chance(0.3) ? [oneOf(ADDRESSES)] : [])];
    resolver.push(Array.from({ length: oneOf([0, 1, 2, 3, 4]) }, endpoint), { serviceConfig: oneOf(CONFIGS) });
  }

  function answer() {
    const chosen = stream();
    if (chosen?.head.path.endsWith('/Watch')) chosen.end(Code.UNIMPLEMENTED);
    else if (chosen?.notes.length > 0) chosen.reply({ n: chosen.notes[0].n });
  }

  const steps = [
    ...Array(5).fill(startCall),
    ...Array(4).fill(answer),
    resolve,
    resolve,
    () => resolver.listener?.onError(new Error('no answer')),
    () => connection()?.ready(),
    () => connection()?.ready(),
    () => connection()?.lose(DOWN),
    () => connection()?.receiveShutdown(oneOf([undefined, 'too_many_pings'])),
    () => stream()?.end(Code.UNAVAILABLE, {}, oneOf(['unsent', 'refused', 'processed'])),
    () => stream()?.end(oneOf([Code.UNAVAILABLE, Code.INTERNAL]), { 'grpc-retry-pushback-ms': oneOf(['0', '-1']) }),
    () => oneOf(calls.slice(-5))?.controller.abort(),
    () => waits.push(channel[oneOf(['ping', 'waitForReady'])]({ timeoutMs: 500 }).catch((error) => error)),
    () => chance(0.05) && waits.push(channel.shutdown()),
    () => advance(oneOf([1, 100, 300, 4000])),
    () => advance(1),
  ];

  async function step() {
    const pending = oneOf(steps)();
    if (pending instanceof Promise || chance(0.5)) await pending;
  }

  /** A network that works must let every call end by itself. */
  async function heal() {
    network.onDial = (dialled) => dialled.ready();
    resolver.push(['tcp:healthy:1']);
    for (let round = 0; round < 20 && calls.some(({ ends }) => ends === 0); round++) {
      await advance(500);
      for (const open of network.streams) if (!open.isDisposed) open.reply({ n: open.notes[0]?.n });
    }
  }

  return { network, resolver, channel, events, calls, waits, step, heal, chance };
}

async function run(seed) {
  const random = seeded(seed);
  Math.random.mockImplementation(random);
  const { network, resolver, channel, events, calls, waits, step, heal, chance } = createWorld(random);
  for (let i = 0; i < 120; i++) await step();
  if (chance(0.7)) await heal();
  else await channel.close();
  await settle();

  expect(calls.map(({ ends }) => ends)).toEqual(calls.map(() => 1));
  for (const { outcome, note } of calls) {
    const result = await outcome;
    if (!(result instanceof StatusError)) expect(result).toEqual([note.n]);
  }
  await channel.shutdown();
  for (const result of await Promise.all(waits))
    if (result instanceof Error) expect(result).toBeInstanceOf(StatusError);
  await advance(1);

  const count = (type) => events.filter((event) => event.type === type).length;
  expect([count('call-start'), count('call-end')]).toEqual([calls.length, calls.length]);
  expect([count('attempt-end'), count('connection-close')]).toEqual([count('attempt-start'), count('connection-open')]);
  expect(network.streams.filter(({ isDisposed }) => !isDisposed)).toEqual([]);
  expect([network.open(), resolver.listener, vi.getTimerCount()]).toEqual([[], undefined, 0]);
}

// For a longer run: CHAOS_RUNS=5000 CHAOS_SEED=2
const numRuns = Number(process.env.CHAOS_RUNS ?? 40);
const seed = Number(process.env.CHAOS_SEED ?? 1);

test(
  'under random faults, updates, cancels and shutdowns, every call ends once and nothing leaks',
  async () => {
    useFakeClock();
    captureWarnings();
    await fc.assert(fc.asyncProperty(fc.noBias(fc.nat()), run), { numRuns, seed, endOnFailure: true });
  },
  60_000 + numRuns * 100,
);
