import type { TransportProvider } from '@switchyard/core';
import { hostOf, isLoopback } from '@switchyard/core/internal';
import { listenTcp } from '@switchyard/core/net';
import { type Http2Options, settingsFrom } from '../options.js';
import type { Carrier } from './carrier.js';
import { parseHostPort } from './host-port.js';
import { createProvider } from './provider.js';
import { chooseProxy, needsName } from './proxy-choice.js';
import { openTunnel } from './proxy-tunnel.js';
import { connectLink, listenForLinks } from './sockets.js';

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
      if (proxy === undefined) return connectLink(target, credentials, signal);
      if (credentials.kind === 'local' && !isLoopback(proxy.host)) {
        throw new Error('the proxy is on another machine, which local() credentials refuse; pass tls() or insecure()');
      }
      return openTunnel(proxy, endpoint, signal);
    },
    listen(endpoint, accept, credentials) {
      const address = `tcp:${endpoint}`;
      return listenTcp(parseHostPort(endpoint), address, credentials, (at) =>
        listenForLinks(at, address, credentials, accept),
      );
    },
  };
  return {
    ...createProvider(carrier, settings),
    nameLookup({ endpoint, credentials, authority }) {
      if (settings.dial !== undefined) return 'preferred';
      const target = parseHostPort(endpoint);
      // Only its addresses can show that a name stays on this machine.
      if (credentials.kind === 'local' && !isLoopback(target.host)) return 'required';
      return needsName(settings.proxy, target, hostOf(authority), process.env) ? 'never' : 'required';
    },
  };
}
