import * as real from '@grpc/grpc-js';
import * as dropIn from '@switchyard/drop-in';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { play } from './scenario.js';

const SHAPES = ['unary', 'down', 'up', 'bidi'];
const ENDINGS = ['success', 'status', 'error', 'cancel', 'deadline', 'tryShutdown', 'forceShutdown'];

const details = fc
  .record({
    requests: fc.constantFrom(0, 1, 3, 20),
    replies: fc.constantFrom(0, 1, 3, 20),
    code: fc.integer({ min: 1, max: 16 }),
    sendsHeaders: fc.boolean(),
    halfCloses: fc.boolean(),
    intercepted: fc.boolean(),
  })
  .filter(({ requests, halfCloses }) => halfCloses || requests > 0);

const cases = SHAPES.flatMap((shape) => ENDINGS.map((ending) => ({ shape, ending })));

test.each(cases.map((each, seed) => ({ ...each, seed })))(
  '$shape, ending in $ending: the same events as grpc-js, in the same order',
  async ({ shape, ending, seed }) => {
    const scenarios = fc.sample(details, { seed, numRuns: 5 }).map((each) => ({ ...each, shape, ending }));
    const playAll = (grpc) =>
      Promise.all(scenarios.map(async (scenario) => ({ scenario, ...(await play(grpc, scenario)) })));
    expect(await playAll(dropIn)).toEqual(await playAll(real));
  },
);

test('it has every export of grpc-js, with the same constants and methods', () => {
  const [ours, theirs] = [{ ...dropIn }, { ...real }];
  const names = (module) => Object.keys(module).filter((name) => !/^(default|__esModule|module\.exports)$/.test(name));
  expect(names(dropIn).sort()).toEqual(names(real).sort());
  for (const name of ['status', 'logVerbosity', 'connectivityState', 'propagate', 'compressionAlgorithms']) {
    expect(ours[name]).toEqual(theirs[name]);
  }
  expect(names(dropIn.credentials).sort()).toEqual(names(real.credentials).sort());
  for (const name of [
    'Metadata',
    'Channel',
    'StatusBuilder',
    'ListenerBuilder',
    'RequesterBuilder',
    'ResponderBuilder',
    'ServerListenerBuilder',
  ]) {
    expect(
      Object.getOwnPropertyNames(theirs[name].prototype).filter((method) => !(method in ours[name].prototype)),
    ).toEqual([]);
  }
});
