import { Code } from '@switchyard/core';
import { beforeEach, describe, expect, test } from 'vitest';
import { advance, captureWarnings, settle, useFakeClock } from './support/clock.js';
import { failure } from './support/echo.js';
import { fleet, hosts } from './support/fleet.js';

const FIVE = hosts(5);
const [A, B, C] = FIVE;
const BY_PERCENTAGE = { failurePercentageEjection: { requestVolume: 2 } };
const detecting = (config) => ({ outlier_detection: { interval: '1s', baseEjectionTime: '2s', ...config } });

/** How many of the calls in each of some intervals failed. */
async function failuresOver({ spread }, intervals, calls = 20) {
  const counts = [];
  for (let i = 0; i < intervals; i++) {
    counts.push((await spread(calls)).failed ?? 0);
    await advance(1000);
  }
  return counts;
}

beforeEach(() => useFakeClock());

test.each([
  ['failure percentage', detecting(BY_PERCENTAGE)],
  ['success rate', detecting({ successRateEjection: { requestVolume: 2 } })],
  ['fractions, as grpc-js takes them', detecting({ successRateEjection: { requestVolume: 1.5, stdevFactor: 1.9 } })],
  [
    "grpc-js's spelling",
    {
      outlier_detection_experimental: {
        interval: { seconds: 1, nanos: 0 },
        base_ejection_time: { seconds: 2, nanos: 0 },
        failure_percentage_ejection: { request_volume: 2 },
        child_policy: [{ unheard_of: {} }, { round_robin: {} }],
      },
    },
  ],
])('by %s, a sick endpoint is ejected for longer each time, and keeps its connection', async (_name, policy) => {
  const servers = fleet(FIVE, policy);
  servers.sick.add(B);
  expect(await failuresOver(servers, 9)).toEqual([4, 0, 0, 4, 0, 0, 0, 0, 4]);
  expect([servers.network.connections.length, servers.network.open()]).toEqual([5, FIVE]);
});

test('an ejection lasts maxEjectionTime at most, and good intervals shorten the next', async () => {
  const servers = fleet(FIVE, detecting({ ...BY_PERCENTAGE, maxEjectionTime: '3s' }));
  servers.sick.add(B);
  expect(await failuresOver(servers, 7)).toEqual([4, 0, 0, 4, 0, 0, 0]);
  servers.sick.clear();
  await failuresOver(servers, 2);
  servers.sick.add(B);
  expect(await failuresOver(servers, 4)).toEqual([4, 0, 0, 4]);
});

test.each([
  ['too few hosts', { failurePercentageEjection: { requestVolume: 2, minimumHosts: 6 } }],
  ['too few calls', { failurePercentageEjection: { requestVolume: 5 } }],
  ['no enforcement', { failurePercentageEjection: { requestVolume: 2, enforcementPercentage: 0 } }],
  ['a wide margin', { successRateEjection: { requestVolume: 2, stdevFactor: 2100 } }],
  ['no rule', {}],
])('nothing is ejected with %s', async (_name, config) => {
  const servers = fleet(FIVE, detecting(config));
  servers.sick.add(B);
  expect(await failuresOver(servers, 2)).toEqual([4, 4]);
});

test.each([
  [0, 4],
  [40, 3],
])('with maxEjectionPercent at %i, %i of five sick endpoints stay', async (maxEjectionPercent, left) => {
  const servers = fleet(FIVE, detecting({ ...BY_PERCENTAGE, maxEjectionPercent }));
  for (const address of FIVE) servers.sick.add(address);
  await failuresOver(servers, 1);
  servers.sick.clear();
  expect(Object.keys(await servers.spread(20))).toHaveLength(left);
});

test('new resolutions neither put off a sweep nor end an ejection, but a config without rules does', async () => {
  const { sick, spread, list } = fleet(FIVE, detecting(BY_PERCENTAGE));
  sick.add(B);
  await spread(20);
  await advance(600);
  list(FIVE);
  await advance(400);
  list(hosts(6));
  expect((await spread(20)).failed).toBeUndefined();
  list(FIVE, detecting({}));
  expect((await spread(20)).failed).toBe(4);
});

test('under ring_hash, only the keys of the ejected endpoint move', async () => {
  const childPolicy = [{ ring_hash: { requestHashHeader: 'key' } }];
  const { sick, ask } = fleet(FIVE, detecting({ ...BY_PERCENTAGE, childPolicy }));
  const homes = () => Promise.all(Array.from({ length: 100 }, (_, i) => ask({ key: `${i}` })));
  sick.add(B);
  const before = await homes();
  await advance(1000);
  expect(before).toContain('failed');
  expect(await homes()).toEqual(before.map((home) => (home === 'failed' ? expect.stringMatching(/^tcp/) : home)));
});

describe('a parent balancer of your own', () => {
  test('chooses the endpoints of its child, hears each outcome, and ejects and restores', async () => {
    const events = [];
    let child: unknown;
    const wrap = (given) => {
      child = given;
      return {
        update: (endpoints, count) => endpoints.slice(0, count),
        onOutcome({ endpoint, address, method, code, durationMs }) {
          if (code === Code.OK) return;
          events.push([address, method.path, code, durationMs]);
          child.eject(endpoint);
        },
        close: () => events.push('closed'),
      };
    };
    const balancers = [{ name: 'breaker', parseConfig: ({ count }) => count, wrap }];
    const policy = { breaker: { count: 2, childPolicy: [detecting(BY_PERCENTAGE)] } };
    const { sick, spread, client, channel } = fleet([A, B, C], policy, { balancers });
    sick.add(B);
    await spread(2);
    expect(await spread(4)).toEqual({ [A]: 4 });
    child.eject({ addresses: [A] });
    await settle();
    expect((await failure(client.unary({}))).message).toContain(`${A} (ejected by breaker)`);
    child.restore({ addresses: [A] });
    expect(await spread(1)).toEqual({ [A]: 1 });
    await channel.close();
    expect(events).toEqual([[B, '/demo.Echo/Unary', Code.INTERNAL, 0], 'closed']);
  });

  test('fails no call by throwing', async () => {
    const warnings = captureWarnings();
    const onOutcome = () => {
      throw new Error('oops');
    };
    const balancers = [{ name: 'faulty', wrap: () => ({ update: () => 7, onOutcome }) }];
    expect(await fleet([A], { faulty: {} }, { balancers }).spread(1)).toEqual({ [A]: 1 });
    expect(warnings).toEqual([expect.stringContaining('must return a list'), expect.stringContaining('oops')]);
  });
});
