import { NO_BYTES } from '@switchyard/core/internal';
import { Field } from '@switchyard/protocol';
import { decodeHuffman } from '@switchyard/protocol/node';
import { compressionError, HEADER_TABLE_BYTES } from '../protocol.js';
import { DynamicTable, FIRST_DYNAMIC_INDEX, STATIC_TABLE } from './tables.js';

export interface FieldCollector {
  add(field: Field): void;
}

const STATIC_FIELDS = STATIC_TABLE.map(([name, value]) => new Field(name, value));
/** Four continuation bytes reach 2^28, which is beyond any index or length that could be accepted. */
const MAX_INTEGER_SHIFT = 21;

/** RFC 7541, receiving. A field from a table is handed over as the same object each time. */
export class HpackDecoder {
  readonly #table: DynamicTable<Field>;
  readonly #maxTableBytes: number;
  #bytes = NO_BYTES;
  #position = 0;
  #end = 0;

  constructor(maxTableBytes = HEADER_TABLE_BYTES) {
    this.#table = new DynamicTable(maxTableBytes);
    this.#maxTableBytes = maxTableBytes;
  }

  /** Decodes one whole block, or throws a ConnectionError. */
  decode(bytes: Buffer, start: number, end: number, collector: FieldCollector): void {
    this.#bytes = bytes;
    this.#position = start;
    this.#end = end;
    while (this.#position < end && ((bytes[this.#position] as number) & 0xe0) === 0x20) this.#resizeTable();
    while (this.#position < end) {
      const first = bytes[this.#position] as number;
      if (first >= 0x80) {
        collector.add(this.#lookUp(this.#readInteger(0x7f)));
      } else if (first >= 0x40) {
        const field = this.#readLiteral(0x3f);
        this.#table.add(field);
        collector.add(field);
      } else if (first < 0x20) {
        collector.add(this.#readLiteral(0x0f));
      } else {
        throw compressionError('the header table is resized in the middle of a block');
      }
    }
    this.#bytes = NO_BYTES;
  }

  #resizeTable(): void {
    const capacity = this.#readInteger(0x1f);
    if (capacity > this.#maxTableBytes) throw compressionError(`a header table of ${capacity} bytes is too large`);
    this.#table.resize(capacity);
  }

  #lookUp(index: number): Field {
    const field = index < FIRST_DYNAMIC_INDEX ? STATIC_FIELDS[index - 1] : this.#table.at(index);
    if (field === undefined) throw compressionError(`the header table has no entry ${index}`);
    return field;
  }

  #readLiteral(mask: number): Field {
    const index = this.#readInteger(mask);
    if (index === 0) return new Field(this.#readString(), this.#readString());
    const { name, role } = this.#lookUp(index);
    return new Field(name, this.#readString(), role);
  }

  #readString(): string {
    const first = this.#position;
    const length = this.#readInteger(0x7f);
    const start = this.#position;
    const end = start + length;
    if (end > this.#end) throw truncated();
    this.#position = end;
    const bytes = this.#bytes;
    if ((bytes[first] as number) < 0x80) return bytes.toString('latin1', start, end);
    const text = decodeHuffman(bytes, start, end);
    if (text === undefined) throw compressionError('a header has a bad Huffman code');
    return text;
  }

  #readInteger(mask: number): number {
    let value = this.#readByte() & mask;
    if (value < mask) return value;
    for (let shift = 0; shift <= MAX_INTEGER_SHIFT; shift += 7) {
      const byte = this.#readByte();
      value += (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw compressionError('a header block holds an integer that is too large');
  }

  #readByte(): number {
    if (this.#position >= this.#end) throw truncated();
    return this.#bytes[this.#position++] as number;
  }
}

function truncated(): Error {
  return compressionError('a header block ends inside a field');
}
