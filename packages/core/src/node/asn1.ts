const CONSTRUCTED = 0x20;
const LONG_LENGTH = 0x80;

/** One value of ASN.1's basic encoding, of which DER is the strict form. */
export class Asn1 {
  readonly tag: number;
  /** With its tag and length. */
  readonly encoded: Buffer;
  readonly children: readonly Asn1[];
  readonly #content: Buffer;

  /** Reads the value that `bytes` start with. */
  constructor(bytes: Buffer) {
    const [tag, length] = bytes;
    if (tag === undefined || length === undefined) throw malformed();
    const isOpenEnded = length === LONG_LENGTH;
    const lengthBytes = Math.max(length - LONG_LENGTH, 0);
    const start = 2 + lengthBytes;
    if (lengthBytes > 4 || start > bytes.length) throw malformed();
    const end = isOpenEnded ? bytes.length : start + (lengthBytes === 0 ? length : bytes.readUIntBE(2, lengthBytes));
    if (end > bytes.length) throw malformed();

    const children: Asn1[] = [];
    let offset = start;
    while (tag & CONSTRUCTED && (isOpenEnded ? bytes[offset] !== 0 : offset < end)) {
      const child = new Asn1(bytes.subarray(offset, end));
      children.push(child);
      offset += child.encoded.length;
    }
    this.tag = tag;
    this.children = children;
    this.encoded = bytes.subarray(0, isOpenEnded ? offset + 2 : end);
    this.#content = bytes.subarray(start, end);
  }

  /** A string's bytes, which may have been written in pieces. */
  get bytes(): Buffer {
    return this.tag & CONSTRUCTED ? Buffer.concat(this.children.map((child) => child.bytes)) : this.#content;
  }

  /** An object identifier, in the hexadecimal of its encoding. */
  get id(): string {
    return this.#content.toString('hex');
  }

  get integer(): number {
    return Number.parseInt(this.id, 16);
  }

  at(index: number): Asn1 {
    const child = this.children[index];
    if (child === undefined) throw malformed();
    return child;
  }
}

function malformed(): Error {
  return new Error('it is damaged, or of another format');
}
