import { isIPv4, isIPv6 as matchesIPv6 } from 'node:net';

// Node's pattern for IPv6 takes some ten milliseconds to compile, so it is spared text without two colons.

export function isIPv6(text: string): boolean {
  return text.indexOf(':') !== text.lastIndexOf(':') && matchesIPv6(text);
}

/** 4, 6, or 0 for what is not an IP address. */
export function isIP(text: string): 0 | 4 | 6 {
  if (isIPv4(text)) return 4;
  return isIPv6(text) ? 6 : 0;
}
