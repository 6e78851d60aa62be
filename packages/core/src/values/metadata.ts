import { brand } from '../util/brand.js';
import { copyOf } from '../util/bytes.js';
import type { MetadataKey } from './metadata-key.js';
import { checkName, checkValue, isBinaryName } from './metadata-rules.js';

/** Text, or bytes under a name that ends in `-bin`. */
export type MetadataValue = string | Uint8Array;

/** Bytes for a name that ends in `-bin`, text for any other. */
export type MetadataValueOf<Name extends string> = string extends Name
  ? MetadataValue
  : Lowercase<Name> extends `${string}-bin`
    ? Uint8Array
    : string;

/** Other metadata, name-value pairs, or a record in which an array repeats a name and `undefined` leaves it out. */
export type MetadataInit =
  | Iterable<readonly [string, MetadataValue]>
  | Readonly<Record<string, MetadataValue | readonly MetadataValue[] | undefined>>;

/** A value set through a binary key, kept as it is until someone needs its bytes. */
interface DeferredValue {
  readonly key: MetadataKey<unknown>;
  readonly value: unknown;
  bytes: Uint8Array | undefined;
}

type StoredValue = MetadataValue | DeferredValue;

/** What HTTP/2 adds to each field when it sizes a header list. */
const ENTRY_OVERHEAD = 32;
/** Most metadata is empty, and shares this until its first entry. */
const NO_FIELDS: StoredValue[] = [];

/**
 * The name-value pairs that travel beside a call's messages. Names ignore case; repeated values keep their order.
 *
 * @example
 * const metadata = new Metadata({ 'x-tenant': 'acme' }).set('trace-bin', Uint8Array.of(1, 2));
 * await orders.get({ id: 7 }, { metadata });
 */
export class Metadata implements Iterable<[string, MetadataValue]> {
  /**
   * Names and values in turn.
   * @internal
   */
  private fields = NO_FIELDS;

  constructor(init?: MetadataInit) {
    if (init !== undefined) this.merge(init);
  }

  /**
   * For transports: wraps what a peer sent, unchecked, so that a name or value outside the rules is kept and
   * can be forwarded. `fields` holds lower-case names and their values in turn, and must not be used again.
   */
  static received(fields: MetadataValue[]): Metadata {
    const metadata = new Metadata();
    metadata.fields = fields;
    return metadata;
  }

  /** The number of entries, counting each repeat. */
  get size(): number {
    return this.fields.length >> 1;
  }

  /** The size that limits apply to: name, value and 32 for each entry, with bytes at their base64 length. */
  get byteLength(): number {
    const { fields } = this;
    let total = 0;
    for (let i = 0; i < fields.length; i += 2) {
      const stored = fields[i + 1] as StoredValue;
      const value = isDeferred(stored) ? (stored.bytes ?? '') : stored;
      const length = typeof value === 'string' ? value.length : Math.ceil((value.length * 4) / 3);
      total += (fields[i] as string).length + length + ENTRY_OVERHEAD;
    }
    return total;
  }

  /** The first value under a name. */
  get<T>(key: MetadataKey<T>): T | undefined;
  get<Name extends string>(name: Name): MetadataValueOf<Name> | undefined;
  get(key: string | MetadataKey<unknown>): unknown {
    const index = this.indexOf(nameOf(key), 0);
    return index < 0 ? undefined : this.read(index, key);
  }

  getAll<T>(key: MetadataKey<T>): T[];
  getAll<Name extends string>(name: Name): MetadataValueOf<Name>[];
  getAll(key: string | MetadataKey<unknown>): unknown[] {
    const name = nameOf(key);
    const values: unknown[] = [];
    for (let i = this.indexOf(name, 0); i >= 0; i = this.indexOf(name, i + 2)) values.push(this.read(i, key));
    return values;
  }

  has(key: string | MetadataKey<unknown>): boolean {
    return this.indexOf(nameOf(key), 0) >= 0;
  }

  /** Replaces every value under a name. Throws a TypeError if the name or the value may not be sent. */
  set<T>(key: MetadataKey<T>, value: T): this;
  set<Name extends string>(name: Name, value: MetadataValueOf<Name>): this;
  set(key: string | MetadataKey<unknown>, value: unknown): this {
    const name = checkName(typeof key === 'object' ? key.name : key);
    const stored = toStored(name, key, value);
    this.delete(name);
    return this.push(name, stored);
  }

  /** Adds a value after those that the name already has. */
  append<T>(key: MetadataKey<T>, value: T): this;
  append<Name extends string>(name: Name, value: MetadataValueOf<Name>): this;
  append(key: string | MetadataKey<unknown>, value: unknown): this {
    const name = checkName(typeof key === 'object' ? key.name : key);
    return this.push(name, toStored(name, key, value));
  }

  /** Removes every value under a name, and says whether there was one. */
  delete(key: string | MetadataKey<unknown>): boolean {
    const name = nameOf(key);
    const before = this.fields.length;
    for (let i = this.indexOf(name, 0); i >= 0; i = this.indexOf(name, i)) this.fields.splice(i, 2);
    return this.fields.length < before;
  }

  /** Appends copies of all the given entries. Those of another Metadata are not checked again. */
  merge(init: MetadataInit): this {
    if (typeof init !== 'object' || init === null) {
      throw new TypeError('Metadata is made from a Metadata, a record or an iterable of [name, value] pairs');
    }
    if (!(Symbol.iterator in init)) return this.mergeRecord(init);
    if (Object.getPrototypeOf(init) === Metadata.prototype) return this.mergeFields((init as Metadata).fields);
    if (init instanceof Metadata) return this.mergeFields([...init].flat());
    for (const [name, value] of init) this.append(name, value);
    return this;
  }

  clone(): Metadata {
    return new Metadata().mergeFields(this.fields);
  }

  /** Visits every entry in order, without the allocations of iterating. */
  forEach(visit: (value: MetadataValue, name: string) => void): void {
    const { fields } = this;
    for (let i = 0; i < fields.length; i += 2) visit(toWire(fields[i + 1] as StoredValue), fields[i] as string);
  }

  [Symbol.iterator](): IterableIterator<[string, MetadataValue]> {
    const entries: [string, MetadataValue][] = [];
    this.forEach((value, name) => {
      entries.push([name, value]);
    });
    return entries.values();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return [...this];
  }

  /** @internal */
  private mergeRecord(record: Exclude<MetadataInit, Iterable<unknown>>): this {
    for (const name of Object.keys(record)) {
      const value = record[name];
      if (Array.isArray(value)) for (const each of value) this.append(name, each);
      else if (value !== undefined) this.append(name, value as MetadataValue);
    }
    return this;
  }

  /** @internal */
  private mergeFields(fields: readonly StoredValue[]): this {
    for (let i = 0, end = fields.length; i < end; i += 2) {
      const value = fields[i + 1] as StoredValue;
      this.push(
        fields[i] as string,
        typeof value === 'string' || isDeferred(value) ? value : copyOf(value, 0, value.length),
      );
    }
    return this;
  }

  /** @internal */
  private push(name: string, value: StoredValue): this {
    if (this.fields === NO_FIELDS) this.fields = [name, value];
    else this.fields.push(name, value);
    return this;
  }

  /** @internal */
  private indexOf(name: string, from: number): number {
    const { fields } = this;
    for (let i = from; i < fields.length; i += 2) if (fields[i] === name) return i;
    return -1;
  }

  /** @internal */
  private read(index: number, key: string | MetadataKey<unknown>): unknown {
    const stored = this.fields[index + 1] as StoredValue;
    if (typeof key === 'string') return toWire(stored);
    if (isDeferred(stored) && stored.key.marshaller === key.marshaller) return stored.value;
    return key.marshaller.parse(toWire(stored));
  }
}

brand(Metadata, 'Metadata');

function nameOf(key: string | MetadataKey<unknown>): string {
  return typeof key === 'string' ? key.toLowerCase() : key.name;
}

function isDeferred(value: StoredValue): value is DeferredValue {
  return typeof value !== 'string' && !ArrayBuffer.isView(value);
}

function toStored(name: string, key: string | MetadataKey<unknown>, value: unknown): StoredValue {
  if (typeof key === 'string') return checkValue(name, value);
  return isBinaryName(name) ? { key, value, bytes: undefined } : checkValue(name, key.marshaller.serialize(value));
}

function toWire(stored: StoredValue): MetadataValue {
  if (!isDeferred(stored)) return stored;
  stored.bytes ??= checkValue(stored.key.name, stored.key.marshaller.serialize(stored.value)) as Uint8Array;
  return stored.bytes;
}
