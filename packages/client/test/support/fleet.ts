import { Code } from '@switchyard/core';
import { settle } from './clock.js';
import { dial, manualResolver } from './echo.js';
import { DOWN, scriptedNetwork } from './scripted.js';

export const hosts = (count) => Array.from({ length: count }, (_, i) => `tcp:host-${i}:1`);

/** A channel to scripted servers that say their address. Those in `down` refuse dials, and those in `sick` fail calls. */
export function fleet(endpoints, policy, { serviceConfig, ...options } = {}) {
  const down = new Set();
  const sick = new Set();
  const network = scriptedNetwork({
    onDial: (connection) => (down.has(connection.address) ? connection.lose(DOWN) : connection.ready()),
    onStream(stream) {
      const { address } = stream.connection;
      if (sick.has(address)) stream.end(Code.INTERNAL);
      else stream.reply({ text: address });
    },
  });
  const resolver = manualResolver();
  const list = (listed, config = policy) =>
    resolver.push([], {
      endpoints: listed.map((each) => (typeof each === 'string' ? { addresses: [each] } : each)),
      serviceConfig: { loadBalancingConfig: [config], ...serviceConfig },
    });
  list(endpoints);
  const { channel, client } = dial('manual:orders', { registry: network.registry, resolvers: [resolver], ...options });
  channel.connect();

  /** Who answers a call with this metadata, or `failed`. */
  const ask = (metadata) =>
    client.unary({}, { metadata }).then(
      ({ text }) => text,
      () => 'failed',
    );
  async function spread(count) {
    await settle();
    const tally = {};
    for (let i = 0; i < count; i++) {
      const answer = await ask();
      tally[answer] = (tally[answer] ?? 0) + 1;
    }
    return tally;
  }
  return { network, channel, client, down, sick, list, ask, spread };
}
