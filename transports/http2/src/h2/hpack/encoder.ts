import { copyBytes, NO_BYTES } from '@switchyard/core/internal';
import { FIELD_OVERHEAD, type Fields, sizeOfFields } from '@switchyard/protocol';
import { HEADER_TABLE_BYTES } from '../protocol.js';
import { DynamicTable, FIRST_DYNAMIC_INDEX, STATIC_TABLE } from './tables.js';

/** Fields that many blocks of one connection begin with. Their encoding is kept until the table changes. */
export class FieldSet {
  readonly fields: Fields;
  readonly size: number;
  encoded: Uint8Array = NO_BYTES;
  tableVersion = -1;

  constructor(fields: Fields) {
    this.fields = fields;
    this.size = sizeOfFields(fields);
  }
}

/** What the dynamic table holds under one name. Entries are known by their number in the order of insertion. */
interface NameRecord {
  newestValue: string;
  newestEntry: number;
  /** Most names only ever have one value. */
  olderEntries: Map<string, number> | undefined;
  /** The last value that was sent without being added. */
  candidate: string | undefined;
}

function entryOf(record: NameRecord | undefined, value: string): number | undefined {
  return record?.newestValue === value ? record.newestEntry : record?.olderEntries?.get(value);
}

interface Entry {
  readonly name: string;
  readonly value: string;
  readonly size: number;
}

const STATIC_NAMES = new Map(STATIC_TABLE.map(([name], i) => [name, i + 1]));
const STATIC_FIELDS = new Map(STATIC_TABLE.map(([name, value], i) => [`${name}=${value}`, i + 1]));
/** Whoever can add headers to a connection could guess these from the size of blocks, were they in the table. */
const SECRET_NAMES = new Set(['authorization', 'proxy-authorization', 'cookie', 'set-cookie']);

const INDEXED = 0x80;
const ADDED = 0x40;
const RESIZE = 0x20;
const NEVER_ADDED = 0x10;
const NOT_ADDED = 0x00;
/** Up to this length a loop is quicker than a call into Node. */
const MAX_LOOP_LENGTH = 48;
const MAX_RESIZE_BYTES = 6;

/** Blocks are encoded one at a time and copied out at once, so all connections share this. */
const scratch = Buffer.allocUnsafeSlow(16 * 1024);

/**
 * RFC 7541, sending. A value joins the table when its name is new or when it comes twice running, so values
 * that change with every call leave the table, and with it the cached blocks, alone. Strings are not
 * Huffman-coded: the few bytes saved are not worth the time on both sides.
 */
export class HpackEncoder {
  /** The block so far. */
  bytes: Buffer = scratch;
  length = 0;

  readonly #names = new Map<string, NameRecord>();
  readonly #table = new DynamicTable<Entry>(HEADER_TABLE_BYTES, (entry) => this.#forget(entry));
  #inserted = 0;
  #version = 0;
  /** The lowest capacity since the last block, if the peer is yet to hear of a change. */
  #lowestCapacity: number | undefined;

  /** Obeys the peer's SETTINGS_HEADER_TABLE_SIZE. */
  limitTable(maxBytes: number): void {
    const capacity = Math.min(maxBytes, HEADER_TABLE_BYTES);
    if (capacity === this.#table.capacity) return;
    this.#lowestCapacity = Math.min(capacity, this.#lowestCapacity ?? capacity);
    this.#table.resize(capacity);
    this.#version++;
  }

  /** Starts a block whose header list has at most this size. */
  begin(listSize: number): void {
    const room = listSize + MAX_RESIZE_BYTES;
    if (room > scratch.length) this.bytes = Buffer.allocUnsafe(room);
    if (this.#lowestCapacity === undefined) return;
    if (this.#lowestCapacity < this.#table.capacity) this.#writeInteger(RESIZE, 0x1f, this.#lowestCapacity);
    this.#writeInteger(RESIZE, 0x1f, this.#table.capacity);
    this.#lowestCapacity = undefined;
  }

  /** The block has been copied out. */
  end(): void {
    this.bytes = scratch;
    this.length = 0;
  }

  addSet(set: FieldSet): void {
    const start = this.length;
    if (set.tableVersion === this.#version) {
      const { encoded } = set;
      for (let i = 0; i < encoded.length; i++) this.bytes[start + i] = encoded[i] as number;
      this.length += encoded.length;
      return;
    }
    const version = this.#version;
    const { fields } = set;
    for (let i = 0; i < fields.length; i += 2) this.#addRecurring(fields[i] as string, fields[i + 1] as string);
    if (version !== this.#version) return;
    set.encoded = new Uint8Array(this.length - start);
    set.tableVersion = version;
    copyBytes(this.bytes, start, this.length, set.encoded, 0);
  }

  addFields(fields: Fields): void {
    for (let i = 0; i < fields.length; i += 2) {
      const name = fields[i] as string;
      const value = fields[i + 1] as string;
      const record = this.#names.get(name);
      const entry = entryOf(record, value);
      if (entry !== undefined) {
        this.#writeInteger(INDEXED, 0x7f, this.#indexOf(entry));
      } else if (record === undefined && SECRET_NAMES.has(name)) {
        this.#writeLiteral(NEVER_ADDED, 0x0f, name, value, record);
      } else if (record === undefined || record.candidate === value) {
        this.#insert(name, value, record);
      } else {
        record.candidate = value.length <= HEADER_TABLE_BYTES / 4 ? value : undefined;
        this.#writeLiteral(NOT_ADDED, 0x0f, name, value, record);
      }
    }
  }

  /** For a value that is not expected again. The field joins the table only to put its name there. */
  addPassing(name: string, value: string): void {
    const record = this.#names.get(name);
    if (record === undefined) this.#insert(name, value, record);
    else this.#writeLiteral(NOT_ADDED, 0x0f, name, value, record);
  }

  #addRecurring(name: string, value: string): void {
    const record = this.#names.get(name);
    const entry = entryOf(record, value);
    const index = entry === undefined ? STATIC_FIELDS.get(`${name}=${value}`) : this.#indexOf(entry);
    if (index === undefined) this.#insert(name, value, record);
    else this.#writeInteger(INDEXED, 0x7f, index);
  }

  #insert(name: string, value: string, record: NameRecord | undefined): void {
    const size = name.length + value.length + FIELD_OVERHEAD;
    if (size > this.#table.capacity / 4) {
      this.#writeLiteral(NOT_ADDED, 0x0f, name, value, record);
      return;
    }
    this.#writeLiteral(ADDED, 0x3f, name, value, record);
    const newestEntry = ++this.#inserted;
    if (record === undefined) {
      this.#names.set(name, { newestValue: value, newestEntry, olderEntries: undefined, candidate: undefined });
    } else {
      record.olderEntries ??= new Map();
      record.olderEntries.set(record.newestValue, record.newestEntry);
      record.newestValue = value;
      record.newestEntry = newestEntry;
    }
    this.#table.add({ name, value, size });
    this.#version++;
  }

  /** Eviction is oldest first, so a name's newest entry is the last to go. */
  #forget({ name, value }: Entry): void {
    if (!this.#names.get(name)?.olderEntries?.delete(value)) this.#names.delete(name);
  }

  #indexOf(entry: number): number {
    return FIRST_DYNAMIC_INDEX + this.#inserted - entry;
  }

  #writeLiteral(kind: number, mask: number, name: string, value: string, record: NameRecord | undefined): void {
    const index = record === undefined ? (STATIC_NAMES.get(name) ?? 0) : this.#indexOf(record.newestEntry);
    this.#writeInteger(kind, mask, index);
    if (index === 0) this.#writeString(name);
    this.#writeString(value);
  }

  #writeString(text: string): void {
    this.#writeInteger(0, 0x7f, text.length);
    const { bytes, length } = this;
    if (text.length > MAX_LOOP_LENGTH) bytes.write(text, length, 'latin1');
    else for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  #writeInteger(kind: number, mask: number, value: number): void {
    this.bytes[this.length++] = kind | Math.min(value, mask);
    if (value < mask) return;
    let rest = value - mask;
    for (; rest >= 0x80; rest >>>= 7) this.bytes[this.length++] = rest | 0x80;
    this.bytes[this.length++] = rest;
  }
}
