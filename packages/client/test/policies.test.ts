import { createClient } from '@switchyard/client';
import { Code } from '@switchyard/core';
import { expect, onTestFinished, test } from 'vitest';
import { allPolicies } from '../src/balancing/balancers.js';
import { GracefulSwitch } from '../src/balancing/graceful-switch.js';
import { childHost, WAIT } from '../src/balancing/policy.js';
import { choosePolicy } from '../src/balancing/policy-table.js';
import { openChannel } from '../src/create-channel.js';
import { dial, Echo, failure, manualResolver, pair, registry, retryConfig, serve } from './support/echo.js';
import { scriptedNetwork } from './support/scripted.js';

/** A channel whose policy owns the child that its config names, and passes each of the child's picks through `wrap`. */
function wrapped(target, wrap, { childPolicy = [{ round_robin: {} }], ...options } = {}) {
  const control = { republish: undefined };
  class Parent extends GracefulSwitch {
    constructor(host) {
      super(
        childHost(host, (state, picker) => {
          control.republish = () => host.publish(state, (call) => wrap(call, picker));
          control.republish();
        }),
      );
    }
  }
  const configure = (config, table) => ({
    Policy: Parent,
    config: choosePolicy(config.childPolicy.flatMap(Object.entries), table, 'childPolicy'),
  });
  const policies = [{ name: 'parent', configure }, ...allPolicies(options.balancers ?? [])];
  const serviceConfig = retryConfig({ maxAttempts: 2 }, { loadBalancingConfig: [{ parent: { childPolicy } }] });
  const channel = openChannel(target, { registry, serviceConfig, ...options }, policies);
  onTestFinished(() => channel.close());
  return { control, channel, client: createClient(Echo, channel) };
}

test('a policy owns a child that it chose by name, and learns how each attempt ended', async () => {
  const network = scriptedNetwork({
    onStream: (stream) => (network.streams.length === 1 ? stream.end(Code.UNAVAILABLE) : stream.reply()),
  });
  const outcomes = [];
  const recording = (call, picker) => {
    const pick = picker(call);
    if (pick.kind !== 'link') return pick;
    return { ...pick, onDone: (status) => outcomes.push([pick.link.address, status.code]) };
  };
  const childPolicy = [{ unheard_of: {} }, { pick_first: {} }];
  await wrapped('other:a', recording, { childPolicy, registry: network.registry }).client.unary({});
  expect(outcomes).toEqual([
    ['other:a', Code.UNAVAILABLE],
    ['other:a', Code.OK],
  ]);
});

test('a call that its picker keeps waiting holds up no other, and goes with the next picker', async () => {
  const seen = [];
  const { address } = await serve({ unary: ({ n }) => ({ n: seen.push(n) }) });
  let isHolding = true;
  const { client, control } = wrapped(address, (call, picker) =>
    isHolding && call?.metadata.has('hold') ? WAIT : picker(call),
  );
  const held = [1, 2].map((n) => client.unary({ n }, { metadata: { hold: 'yes' } }));
  await client.unary({ n: 3 });
  await client.unary({ n: 4 });
  isHolding = false;
  control.republish();
  await Promise.all([...held, client.unary({ n: 5 })]);
  expect(seen).toEqual([3, 4, 1, 2, 5]);
});

test('a dropped call is neither retried nor kept waiting for ready', async () => {
  const { address } = await serve();
  let picks = 0;
  const { client, channel } = wrapped(address, (call, picker) =>
    call ? { kind: 'drop', status: { code: Code.UNAVAILABLE, message: `drop ${++picks}` } } : picker(call),
  );
  await channel.waitForReady();
  expect((await failure(client.unary({}, { waitForReady: true }))).statusMessage).toBe('drop 1');
});

test('a pick that is never used is given back', async () => {
  const { address } = await serve();
  const abort = new AbortController();
  let endpoint: unknown;
  const createPicker = ([only]) => {
    endpoint = only;
    return () => abort.abort() ?? only;
  };
  const { client } = dial(address, { balancers: [{ name: 'aborting', createPicker }], balancer: 'aborting' });
  expect((await failure(client.unary({}, { signal: abort.signal }))).code).toBe(Code.CANCELLED);
  expect(endpoint).toEqual({ address, attributes: {}, openCalls: 0 });
});

test('a change from one balancer to another keeps the count of open calls', async () => {
  const { address } = await serve();
  const counts = [];
  const createPicker =
    ([only]) =>
    () =>
      counts.push(only.openCalls) && only;
  const resolver = manualResolver([address], { serviceConfig: { loadBalancingPolicy: 'round_robin' } });
  const { channel, client } = dial('manual:', { resolvers: [resolver], balancers: [{ name: 'own', createPicker }] });
  const open = channel.openCall(Echo.methods.bidi);
  await open.write({});
  await open.read();
  resolver.push([address], { serviceConfig: { loadBalancingPolicy: 'own' } });
  await client.unary({});
  expect(counts).toEqual([1]);
});

test('channels, reply streams and calls show only what is documented', async () => {
  const { channel, client } = await pair();
  const shown = (object) =>
    object === Object.prototype
      ? []
      : [...Object.getOwnPropertyNames(object), ...shown(Object.getPrototypeOf(object))]
          .filter((name) => name !== 'constructor')
          .sort();
  expect(shown(client.down({})).join(' ')).toBe('next return');
  expect(shown(channel.openCall(Echo.methods.bidi)).join(' ')).toBe('cancel halfClose hasNext next read return write');
  expect(shown(channel).join(' ')).toBe('close connect openCall ping shutdown state target waitForReady watchState');
});
