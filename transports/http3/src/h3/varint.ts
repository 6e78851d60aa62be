// QUIC's variable-length integers: RFC 9000, section 16. Beyond 2^53 they are rounded, which no use here can notice.

export function varintSize(value: number): number {
  if (value < 2 ** 14) return value < 2 ** 6 ? 1 : 2;
  return value < 2 ** 30 ? 4 : 8;
}

/** Returns the position after it. */
export function writeVarint(bytes: Uint8Array, position: number, value: number): number {
  const size = varintSize(value);
  let rest = value;
  for (let i = size - 1; i > 0; i--) {
    bytes[position + i] = rest % 256;
    rest = Math.floor(rest / 256);
  }
  bytes[position] = rest | ((31 - Math.clz32(size)) << 6);
  return position + size;
}

export function encodeVarints(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.reduce((size, value) => size + varintSize(value), 0));
  values.reduce((position, value) => writeVarint(bytes, position, value), 0);
  return bytes;
}

/** Reads integers that may be split between pieces of a stream. */
export class VarintReader {
  value = 0;
  #missing = 0;

  get isInside(): boolean {
    return this.#missing > 0;
  }

  /** Returns whether `value` is now complete. */
  push(byte: number): boolean {
    if (this.#missing === 0) {
      this.#missing = 1 << (byte >> 6);
      this.value = byte & 0x3f;
    } else {
      this.value = this.value * 256 + byte;
    }
    return --this.#missing === 0;
  }
}

/** Gives nothing if the last is cut short. */
export function decodeVarints(bytes: Uint8Array): number[] | undefined {
  const reader = new VarintReader();
  const values: number[] = [];
  for (const byte of bytes) if (reader.push(byte)) values.push(reader.value);
  return reader.isInside ? undefined : values;
}
