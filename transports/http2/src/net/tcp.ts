import type { AddressInfo } from 'node:net';
import type { TransportProvider } from '@switchyard/core';
import { type Http2Options, settingsFrom } from '../options.js';
import type { Carrier } from './carrier.js';
import { formatHostPort, hostOf, isLoopback, parseHostPort } from './host-port.js';
import { createProvider } from './provider.js';
import { chooseProxy } from './proxy-choice.js';
import { openTunnel } from './proxy-tunnel.js';
import { connectSocket, listenOn } from './sockets.js';

/** Serves and dials `tcp:host:port`. */
export function tcpTransport(options?: Http2Options): TransportProvider {
  const settings = settingsFrom(options);
  const carrier: Carrier = {
    type: 'tcp',
    securityLevel: 'none',
    validate: parseHostPort,
    isLocal: (endpoint) => isLoopback(parseHostPort(endpoint).host),
    dial(endpoint, { signal, authority }, credentials) {
      const target = parseHostPort(endpoint);
      const proxy = chooseProxy(settings.proxy, target, hostOf(authority), process.env);
      if (proxy === undefined) return connectSocket(target, credentials.kind !== 'tls', signal);
      if (credentials.kind === 'local' && !isLoopback(proxy.host)) {
        throw new Error('the proxy is on another machine, which local() credentials refuse; pass tls() or insecure()');
      }
      return openTunnel(proxy, endpoint, signal);
    },
    async listen(endpoint, accept, credentials) {
      const { host, port } = parseHostPort(endpoint);
      const server = await listenOn({ host, port }, `tcp:${endpoint}`, credentials, accept);
      return { endpoint: formatHostPort(host, (server.address() as AddressInfo).port), close: () => server.close() };
    },
  };
  return createProvider(carrier, settings);
}
