import { Code } from '@switchyard/core';
import { beforeEach, expect, test } from 'vitest';
import { captureWarnings, settle, useFakeClock } from './support/clock.js';
import { dial } from './support/echo.js';
import { fleet, hosts } from './support/fleet.js';

const [A, B, C] = hosts(3);
const weighing = (...weights) =>
  hosts(weights.length).map((address, i) => ({ addresses: [address], attributes: { weight: weights[i] } }));

beforeEach(() => useFakeClock());

test("weighted_round_robin follows the resolver's weights, and a change of them reconnects nothing", async () => {
  const policy = { weighted_round_robin: { enableOobLoadReport: true, blackoutPeriod: '1s' } };
  const { spread, list, network } = fleet(weighing(undefined, 2, 5), policy);
  expect(await spread(80)).toEqual({ [A]: 10, [B]: 20, [C]: 50 });
  list(weighing(0.75, 0.125, 0.125));
  expect(await spread(80)).toEqual({ [A]: 60, [B]: 10, [C]: 10 });
  expect(network.connections).toHaveLength(3);
});

test('a weight that is no positive number counts as 1, with one warning', async () => {
  const warnings = captureWarnings();
  const { spread } = fleet(weighing(-1, '9', Number.NaN), { weighted_round_robin: {} });
  expect(await spread(6)).toEqual({ [A]: 2, [B]: 2, [C]: 2 });
  expect(warnings).toEqual([expect.stringContaining("gave -1 as an endpoint's weight")]);
});

test('a balancer that picks for itself hears each outcome', async () => {
  const outcomes = [];
  const first = {
    name: 'first',
    createPicker: (endpoints) => () => endpoints[0],
    onOutcome: ({ address, code }) => outcomes.push([address, code]),
  };
  const { spread, sick } = fleet([A], { first: {} }, { balancers: [first] });
  await spread(1);
  sick.add(A);
  await spread(1);
  expect(outcomes).toEqual([
    [A, Code.OK],
    [A, Code.INTERNAL],
  ]);
});

test.each(['round_robin', 'weighted_round_robin', 'outlier_detection'])(
  'under %s, one of 1,000 endpoints that joins or leaves reconnects no other',
  async (name) => {
    const [extra, ...others] = hosts(1001);
    const { list, network, spread } = fleet(others, { [name]: {} });
    await settle();
    list([extra, ...others]);
    expect(Object.keys(await spread(1001))).toHaveLength(1001);
    list([extra, ...others.slice(1)]);
    await settle();
    expect(network.connections).toHaveLength(1001);
    expect(network.open()).toEqual([...others.slice(1), extra]);
  },
);

test.each([
  [{ ring_hash: { requestHashHeader: 'key-bin' } }, /ring_hash: .*requestHashHeader: .*-bin/],
  [{ ring_hash: { request_hash_header: 'a b' } }, /requestHashHeader: expected the name of a header/],
  [{ ring_hash: { maxRingSize: 8_388_609 } }, /maxRingSize/],
  [{ ring_hash: { minRingSize: 10, maxRingSize: '5' } }, /minRingSize must not exceed/],
  [{ outlier_detection: { interval: '-1s' } }, /outlier_detection: .*interval: expected a string of seconds/],
  [{ outlier_detection: { failurePercentageEjection: { threshold: 101 } } }, /failurePercentageEjection.threshold/],
  [{ outlier_detection: { childPolicy: { round_robin: {} } } }, /childPolicy/],
  [{ outlier_detection: { childPolicy: [{ nope: {} }] } }, /childPolicy: no balancer is known as "nope"/],
  [{ outlier_detection: { childPolicy: [{ pick_first: {} }] } }, /pick_first does not tell endpoints apart/],
])('%j is refused', (policy, problem) => {
  expect(() => dial('inproc:a', { serviceConfig: { loadBalancingConfig: [policy] } })).toThrow(problem);
});
