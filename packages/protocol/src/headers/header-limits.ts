import { Code, StatusError } from '@switchyard/core';

/** Room in a request's header list for the protocol's own fields, beside the metadata. */
export const PROTOCOL_FIELD_BYTES = 4096;

/** What a server's limit on a request's headers is made of. Nobody sets that sum, so an error must explain it. */
export const REQUEST_LIMIT_PARTS = "maxMetadataBytes plus 4096 for the protocol's own headers";

/** How large a block of headers may be, as `sizeOfFields` counts. Either limit may be infinite. */
export interface HeaderLimits {
  /** What the peer has said that it takes. */
  readonly peerBytes: number;
  /** What this side is able to send. */
  readonly ownBytes: number;
}

/** Throws RESOURCE_EXHAUSTED if a block of this size may not be sent. */
export function checkHeaderSize(
  size: number,
  what: 'request headers' | 'response headers' | 'trailers',
  { peerBytes, ownBytes }: HeaderLimits,
): void {
  if (size <= peerBytes && size <= ownBytes) return;
  const note = what === 'request headers' ? `, which in Switchyard is the server's ${REQUEST_LIMIT_PARTS}` : '';
  const problem =
    peerBytes <= ownBytes
      ? `over the peer's limit of ${peerBytes}; send less metadata or raise that limit${note}`
      : `over the ${ownBytes} that can be sent to this peer; send less metadata`;
  throw new StatusError(Code.RESOURCE_EXHAUSTED, `the ${what} are ${size} bytes, ${problem}`);
}
