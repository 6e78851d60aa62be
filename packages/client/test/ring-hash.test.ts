import { beforeEach, expect, test } from 'vitest';
import { hashText, Ring } from '../src/balancing/ring.js';
import { advance, settle, useFakeClock } from './support/clock.js';
import { failure } from './support/echo.js';
import { fleet, hosts } from './support/fleet.js';
import { DOWN } from './support/scripted.js';
import { seeded } from './support/seeded.js';

const BY_USER = { ring_hash: { requestHashHeader: 'X-User' } };
const SIZE = { pointsPerWeight: 128, maxPoints: 262_144 };
const users = (count) => Array.from({ length: count }, (_, i) => `user-${i}`);
const homes = ({ ask }, count) => Promise.all(users(count).map((user) => ask({ 'x-user': user })));
const moves = (before, after) => before.flatMap((from, i) => (from === after[i] ? [] : [{ from, to: after[i] }]));

function owners(weights, keyCount, size = SIZE) {
  const ring = new Ring(
    weights.map((weight, i) => ({ name: `tcp:10.0.0.${i}:50051`, weight, i })),
    size,
  );
  return users(keyCount).map((user) => ring.find(hashText(user), () => true).i);
}

beforeEach(() => useFakeClock(seeded(1)));

test.each([3, 1000])('of %i endpoints, one that joins or leaves moves only its own keys', async (count) => {
  const [extra, ...others] = hosts(count + 1);
  const ring = fleet(others, BY_USER);
  const before = await homes(ring, 3000);
  const connections = [...ring.network.connections];

  ring.list([extra, ...others.toReversed()]);
  const moved = moves(before, await homes(ring, 3000));
  expect(new Set(moved.map(({ to }) => to))).toEqual(new Set([extra]));
  expect(moved.length).toBeLessThan((3 * 3000) / (count + 1));

  ring.list(others);
  expect(await homes(ring, 3000)).toEqual(before);
  expect(ring.network.connections.filter(({ isOpen }) => isOpen)).toEqual(connections);
});

test('keys go where earlier releases sent them', () => {
  expect(owners([1, 1, 2, 1, 1], 40).join('')).toMatchInlineSnapshot(`"2224332432122402002442043321310302311400"`);
  expect(owners([1, 1, 2, 1, 1], 40, { ...SIZE, maxPoints: 100 }).join('')).toMatchInlineSnapshot(
    `"3122422213113102214422041323410234121432"`,
  );
});

test.each([1, 1e9])('shares follow the weights, at a scale of %d', (scale) => {
  const all = owners([scale, 3 * scale, 4 * scale], 8000);
  for (const [owner, share] of [1000, 3000, 4000].entries()) {
    expect(Math.abs(all.filter((i) => i === owner).length / share - 1)).toBeLessThan(0.2);
  }
});

test('an endpoint is dialled when a key first needs it, and the call waits for it', async () => {
  const { network, ask, channel } = fleet(hosts(20), BY_USER);
  await channel.waitForReady();
  expect(network.open()).toHaveLength(1);
  const home = await ask({ 'x-user': ['ann', 'eve'] });
  expect(await ask({ 'x-user': 'ann,eve' })).toBe(home);
  expect(network.open().slice(1)).toEqual([home]);
});

test('the keys of a failed endpoint go where they would without it, and come back', async () => {
  const [first, ...others] = hosts(4);
  const ring = fleet([first, ...others], BY_USER);
  const before = await homes(ring, 100);
  ring.down.add(first);
  ring.network.connections.find(({ address }) => address === first).lose(DOWN);
  await advance(200);
  expect(await homes(ring, 100)).toEqual(await homes(fleet(others, BY_USER), 100));
  ring.down.clear();
  await advance(5000);
  expect(await homes(ring, 100)).toEqual(before);
});

test('an endpoint with a hash_key keeps its keys at a new address', async () => {
  const named = (addresses) =>
    addresses.map((address, i) => ({ addresses: [address], attributes: { hash_key: `shard-${i}` } }));
  const ring = fleet(named(hosts(3)), BY_USER);
  const before = await homes(ring, 50);
  ring.list(named(hosts(3).map((address) => `${address}0`)));
  expect(await homes(ring, 50)).toEqual(before.map((address) => `${address}0`));
});

test.each([BY_USER, { ring_hash_experimental: {} }])('calls without a key reach all under %j', async (policy) => {
  const { spread } = fleet(hosts(3), policy);
  await spread(5);
  expect(Object.keys(await spread(40)).sort()).toEqual(hosts(3));
});

test('calls fail, naming the addresses, once every endpoint has', async () => {
  const { down, client, channel, list } = fleet(hosts(3), BY_USER);
  for (const address of hosts(3)) down.add(address);
  const { message } = await failure(client.unary({}, { metadata: { 'x-user': 'ann' } }));
  expect([message.match(/it is down/g).length, channel.state]).toEqual([3, 'TRANSIENT_FAILURE']);
  list([]);
  await settle();
  expect((await failure(client.unary({}))).message).toContain('has no address');
});
