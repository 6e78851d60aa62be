import type { HeaderLimits } from '@switchyard/protocol';

/** Only HTTP/2 lets a client say how large a response's headers may be. */
export const NO_LIMITS: HeaderLimits = { peerBytes: Number.POSITIVE_INFINITY, ownBytes: Number.POSITIVE_INFINITY };

const HOP_FIELDS = new Set([
  'connection',
  'expect',
  'http2-settings',
  'keep-alive',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
]);

/** Whether a request's field is about the HTTP/1.1 connection, and so has no place in HTTP/2's form. */
export function isHopField(name: string): boolean {
  return HOP_FIELDS.has(name);
}
