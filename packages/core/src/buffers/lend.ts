import { type Bytes, forbidTransfer } from '../platform/bytes.js';

/** A view of pooled memory for a borrower, who must not take the memory away. Other owners may need to detach theirs. */
export function lend(bytes: Bytes, start: number, end: number): Bytes {
  forbidTransfer(bytes);
  return bytes.subarray(start, end);
}
