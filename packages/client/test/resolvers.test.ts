import { createChannel } from '@switchyard/client';
import { Code, StatusError, tls } from '@switchyard/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { advance, captureWarnings, settle, useFakeClock } from './support/clock.js';
import { dial, failure, manualResolver } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

function scripted(target, options, script) {
  const network = scriptedNetwork({ onStream: (stream) => stream.reply(), ...script });
  return { network, ...dial(target, { registry: network.registry, ...options }) };
}

beforeEach(() => useFakeClock());

describe('targets', () => {
  test.each([
    ['TCP:a:1', {}, [['tcp:a:1', 'a:1']]],
    ['other:x', {}, [['other:x', 'localhost']]],
    ['127.0.0.1:5', {}, [['tcp:127.0.0.1:5', '127.0.0.1:5']]],
    ['dns:127.0.0.1', {}, [['tcp:127.0.0.1:80', '127.0.0.1']]],
    ['dns:///::1', { credentials: tls() }, [['tcp:[::1]:443', '[::1]']]],
    [
      'ipv4:127.0.0.1:5, 127.0.0.2',
      {},
      [
        ['tcp:127.0.0.1:5', '127.0.0.1:5'],
        ['tcp:127.0.0.2:80', '127.0.0.2:80'],
      ],
    ],
    ['ipv6:[::1]:5', { authority: 'orders.test' }, [['tcp:[::1]:5', 'orders.test']]],
    [['pigeon:loft', 'a:1'], {}, [['tcp:a:1', 'a:1']]],
  ])('%j with %o leads to the right addresses and authorities', async (target, options, expected) => {
    const { network, channel } = scripted(target, { balancer: 'round_robin', ...options });
    await channel.waitForReady();
    expect(network.connections.map(({ address, options }) => [address, options.authority])).toEqual(expected);
  });

  test.each([
    ['pigeon:loft', /the known types are tcp, other;.* \(resolver schemes: dns, ipv4, ipv6\)/],
    ['etcd://orders.test/a', /pass resolvers: \[etcdResolver\(\)\]/],
    ['etcd://ann:se"c/ret@orders.test/a', /^Invalid target "etcd:\/\/\*\*\*@orders.test\/a"/],
    ['https://orders.test', /write "orders.test:443".*tls\(\)/],
    ['dns://orders.test:1', /write "dns:\/\/\/orders.test:1"/],
    ['orders.test:70000', /port from 1 to 65535/],
    ['ipv4:orders.test', /not an IPv4 address/],
    ['ipv6:127.0.0.1', /not an IPv6 address/],
    ['', /write it as type:endpoint/],
    [[], /at least one address/],
    [['pigeon:a', 'owl:b'], /"pigeon".*"owl"/],
    [50_051, /must be a string/],
  ])('%j is refused when the channel is made', (target, pattern) => {
    expect(() => createChannel(target, { registry: scriptedNetwork().registry })).toThrow(pattern);
  });
});

describe('a resolver of your own', () => {
  const withTimeout = (timeout) => ({ serviceConfig: { methodConfig: [{ name: [{}], timeout }] } });

  test("starts at the first call, and the target's path names the servers unless it says otherwise", async () => {
    const resolver = manualResolver(['tcp:a:1']);
    const watch = vi.spyOn(resolver, 'watch');
    const { network, client } = scripted('manual://registry:8500/eu/orders', { resolvers: [resolver] });
    await settle();
    expect(watch).not.toHaveBeenCalled();
    await client.unary({});
    expect(watch.mock.calls[0][0]).toEqual({ authority: 'registry:8500', path: 'eu/orders', defaultPort: 80 });
    resolver.push(['tcp:a:1'], { authority: 'orders.test' });
    await client.unary({});
    expect(network.streams.map(({ head }) => head.authority)).toEqual(['eu%2Forders', 'orders.test']);
  });

  test('that fails is asked again with back-off, while calls fail or wait as they chose', async () => {
    const resolver = manualResolver();
    const { client } = scripted('manual:x', { resolvers: [resolver] });
    const [waiting, hasty] = [client.unary({}, { waitForReady: true }), failure(client.unary({}))];
    resolver.listener.onError(new Error('registry down'));
    expect((await hasty).message).toBe('UNAVAILABLE: resolving manual:x failed: registry down');
    await advance(1000);
    resolver.listener.onError(new StatusError(Code.NOT_FOUND, 'no such name'));
    expect((await failure(client.unary({}))).message).toMatch(/^INTERNAL.*NOT_FOUND: no such name/);
    await advance(1599);
    expect(resolver.refreshes).toBe(1);
    await advance(1);
    expect(resolver.refreshes).toBe(2);
    resolver.push(['tcp:a:1']);
    await waiting;
    resolver.listener.onError(new Error('down again'));
    await client.unary({});
  });

  test.each([
    ['throws', () => JSON.parse('{'), 'JSON'],
    ['yields bare addresses', (_target, on) => on.onResolved({ endpoints: ['tcp:a:1'] }), 'must yield { endpoints'],
    ['yields a bad authority', (_target, on) => on.onResolved({ endpoints: [], authority: 'a\nb' }), '"a\\nb" is not'],
    ['yields a bad first config', (_target, on) => on.onResolved({ endpoints: [], ...withTimeout(1) }), '[0].timeout'],
  ])('that %s fails calls with the reason', async (_name, watch, text) => {
    const { client } = scripted('mine:x', { resolvers: [{ scheme: 'mine', watch }] });
    expect(await failure(client.unary({}))).toMatchObject({
      code: Code.UNAVAILABLE,
      message: expect.stringContaining(text),
    });
  });

  test('whose later config is bad keeps the last good one, takes the new addresses and warns once', async () => {
    const warnings = captureWarnings();
    const resolver = manualResolver(['tcp:a:1'], withTimeout('2s'));
    const { network, client } = scripted('manual:x', { resolvers: [resolver] });
    await client.unary({});
    resolver.push(['tcp:b:1'], withTimeout('soon'));
    resolver.push(['tcp:b:1'], { serviceConfig: new Error('unreadable') });
    await client.unary({});
    expect(network.streams[1]).toMatchObject({ connection: { address: 'tcp:b:1' }, head: { timeoutMs: 2000 } });
    expect(warnings).toEqual([expect.stringMatching(/keeps its last good service config.*timeout/)]);
  });

  test.each(['pick_first', 'round_robin'])(
    'that answers every refresh at once does not make %s spin',
    async (balancer) => {
      let answers = 0;
      const watch = (_target, listener) => {
        const refresh = () => answers++ < 100 && listener.onResolved({ endpoints: [{ addresses: ['tcp:a:1'] }] });
        refresh();
        return { refresh };
      };
      const options = { resolvers: [{ scheme: 'eager', watch }], balancer };
      const { network, channel } = scripted('eager:x', options, { onDial: (connection) => connection.lose(DOWN) });
      channel.connect();
      await advance(3000);
      expect([network.dialTimes(), answers]).toEqual([[0, 1000, 2600], 4]);
    },
  );

  test('whose async refresh rejects is retried', async () => {
    const refresh = vi.fn(() => Promise.reject(new Error('no')));
    const watch = (_target, listener) => {
      listener.onError(new Error('no'));
      return { refresh };
    };
    scripted('mine:x', { resolvers: [{ scheme: 'mine', watch }] }).channel.connect();
    await advance(2600);
    expect(refresh).toHaveBeenCalledTimes(2);
  });
});
