import { isIP } from '@switchyard/core/internal';
import type { Resolver } from '../api/resolver.js';
import { fixedResolver } from '../resolving/fixed.js';
import { addressOf, parseHostPort } from '../util/host-port.js';
import { dnsResolver } from './dns.js';

export function builtInResolvers(): Resolver[] {
  return [dnsResolver(), ipResolver(4), ipResolver(6)];
}

/** `ipv4:10.0.0.1:50051,10.0.0.2` and `ipv6:[::1]:50051,::2`. */
function ipResolver(family: 4 | 6): Resolver {
  return fixedResolver(`ipv${family}`, ({ path, defaultPort }) =>
    path.split(',').map((text) => {
      const address = parseHostPort(text.trim(), defaultPort);
      if (isIP(address.host) !== family) throw new TypeError(`"${address.host}" is not an IPv${family} address`);
      return addressOf(address.host, address.port);
    }),
  );
}
