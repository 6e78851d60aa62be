// Most strings are short and ASCII, and for those V8 has quicker ways than Node's decoder of UTF-8.

import type { Bytes } from '@switchyard/core/wire';

/** Beyond this, to look at each byte here costs more than it saves. */
const MAX_SCANNED_BYTES = 48;
const MAX_LISTED_BYTES = 16;

/** The text of some bytes, if they are few and all ASCII. */
export function readAscii(bytes: Bytes, start: number, end: number): string | undefined {
  if (end - start <= MAX_LISTED_BYTES) return listed(bytes, start, end - start);
  if (end - start > MAX_SCANNED_BYTES) return undefined;
  let bits = 0;
  for (let i = start; i < end; i++) bits |= bytes[i] as number;
  // This is `toString('latin1')` without its checks.
  return bits < 0x80 ? (bytes as Bytes & Latin1).latin1Slice(start, end) : undefined;
}

interface Latin1 {
  latin1Slice(start: number, end: number): string;
}

const text = String.fromCharCode;

/** One call with each byte as an argument makes the string at once. A loop would make one for every step. */
// biome-ignore format: a table
function listed(bytes: Bytes, start: number, length: number): string | undefined {
  if (length === 0) return '';
  let bits = 0;
  const a = bytes[start] as number; bits |= a;
  if (length === 1) return bits < 0x80 ? text(a) : undefined;
  const b = bytes[start + 1] as number; bits |= b;
  if (length === 2) return bits < 0x80 ? text(a, b) : undefined;
  const c = bytes[start + 2] as number; bits |= c;
  if (length === 3) return bits < 0x80 ? text(a, b, c) : undefined;
  const d = bytes[start + 3] as number; bits |= d;
  if (length === 4) return bits < 0x80 ? text(a, b, c, d) : undefined;
  const e = bytes[start + 4] as number; bits |= e;
  if (length === 5) return bits < 0x80 ? text(a, b, c, d, e) : undefined;
  const f = bytes[start + 5] as number; bits |= f;
  if (length === 6) return bits < 0x80 ? text(a, b, c, d, e, f) : undefined;
  const g = bytes[start + 6] as number; bits |= g;
  if (length === 7) return bits < 0x80 ? text(a, b, c, d, e, f, g) : undefined;
  const h = bytes[start + 7] as number; bits |= h;
  if (length === 8) return bits < 0x80 ? text(a, b, c, d, e, f, g, h) : undefined;
  const i = bytes[start + 8] as number; bits |= i;
  if (length === 9) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i) : undefined;
  const j = bytes[start + 9] as number; bits |= j;
  if (length === 10) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j) : undefined;
  const k = bytes[start + 10] as number; bits |= k;
  if (length === 11) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j, k) : undefined;
  const l = bytes[start + 11] as number; bits |= l;
  if (length === 12) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j, k, l) : undefined;
  const m = bytes[start + 12] as number; bits |= m;
  if (length === 13) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j, k, l, m) : undefined;
  const n = bytes[start + 13] as number; bits |= n;
  if (length === 14) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j, k, l, m, n) : undefined;
  const o = bytes[start + 14] as number; bits |= o;
  if (length === 15) return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o) : undefined;
  const p = bytes[start + 15] as number; bits |= p;
  return bits < 0x80 ? text(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p) : undefined;
}
