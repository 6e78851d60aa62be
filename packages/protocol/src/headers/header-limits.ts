import { Code, StatusError } from '@switchyard/core';

/** How large a block of headers may be, as `sizeOfFields` counts. Either limit may be infinite. */
export interface HeaderLimits {
  /** What the peer has said that it takes. */
  readonly peerBytes: number;
  /** What this side is able to send. */
  readonly ownBytes: number;
}

/** Throws RESOURCE_EXHAUSTED if a block of this size may not be sent. */
export function checkHeaderSize(size: number, what: string, { peerBytes, ownBytes }: HeaderLimits): void {
  if (size <= peerBytes && size <= ownBytes) return;
  const problem =
    peerBytes <= ownBytes
      ? `over the peer's limit of ${peerBytes}; send less metadata or raise that limit`
      : `over the ${ownBytes} that can be sent to this peer; send less metadata`;
  throw new StatusError(Code.RESOURCE_EXHAUSTED, `the ${what} are ${size} bytes, ${problem}`);
}
