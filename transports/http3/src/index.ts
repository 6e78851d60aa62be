import type { Fixture } from '@switchyard/conformance';
import type { TransportProvider } from '@switchyard/core';
import { http3Transport } from './provider.js';

export type { Http3Options } from './options.js';
export { http3Transport };

/** The provider for `h3:host:port`, with the default options. */
const http3: TransportProvider = /* @__PURE__ */ http3Transport();
export default http3;

/** What `switchyard conformance` needs to test this plugin. */
export const conformance: Fixture = {
  address: () => 'h3:127.0.0.1:0',
  malformedAddress: 'h3:127.0.0.1:99999',
  credentials: 'tls',
  async relay(address) {
    const { relayDatagrams } = await import('@switchyard/conformance');
    return relayDatagrams(Number(address.split(':').at(-1)), (port) => `h3:127.0.0.1:${port}`);
  },
};
