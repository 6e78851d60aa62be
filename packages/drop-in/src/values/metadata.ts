import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http2';
import { keepName } from './class-name.js';
import { LogVerbosity } from './constants.js';
import { log } from './logging.js';

/** A Buffer under a key that ends in `-bin`, and otherwise printable ASCII. */
export type MetadataValue = string | Buffer;

/** What a call's metadata says of the call itself. Only `waitForReady` has an effect, as in grpc-js. */
export interface MetadataOptions {
  waitForReady?: boolean;
  idempotentRequest?: boolean;
  cacheableRequest?: boolean;
  corked?: boolean;
}

const KEY = /^[0-9a-z_.:-]+$/;
const TEXT = /^[\x20-\x7e]*$/;

/** The keys and values that travel beside a call's messages. Keys ignore case, and each may have several values. */
export class Metadata {
  static {
    keepName(Metadata, 'Metadata');
  }

  /** Tracers recognise metadata by this name. */
  protected internalRepr: Map<string, MetadataValue[]> = new Map();
  private options: MetadataOptions;
  declare private opaqueValues?: Map<string, unknown>;

  constructor(options: MetadataOptions = {}) {
    this.options = options;
  }

  /** Leaves out pseudo-headers, and logs each header that metadata cannot hold. */
  static fromHttp2Headers(headers: IncomingHttpHeaders): Metadata {
    const metadata = new Metadata();
    for (const [key, field = []] of Object.entries(headers)) {
      if (key.startsWith(':')) continue;
      try {
        for (const text of [field].flat()) for (const value of valuesIn(key, text)) metadata.add(key, value);
      } catch (error) {
        log(LogVerbosity.ERROR, `A header was left out of the metadata: ${(error as Error).message}`);
      }
    }
    return metadata;
  }

  /** Replaces every value of the key. */
  set(key: string, value: MetadataValue): void {
    this.internalRepr.set(checkEntry(key, value), [value]);
  }

  /** Adds a value after those that the key has. */
  add(key: string, value: MetadataValue): void {
    const name = checkEntry(key, value);
    if (this.internalRepr.get(name)?.push(value) === undefined) this.internalRepr.set(name, [value]);
  }

  remove(key: string): void {
    this.internalRepr.delete(key.toLowerCase());
  }

  /** Every value of the key. */
  get(key: string): MetadataValue[] {
    return this.internalRepr.get(key.toLowerCase()) ?? [];
  }

  /** The first value of each key. */
  getMap(): { [key: string]: MetadataValue } {
    const filled = [...this.internalRepr].filter(([, values]) => values.length > 0);
    return Object.fromEntries(filled.map(([key, [first]]) => [key, copyOf(first as MetadataValue)]));
  }

  clone(): Metadata {
    const copy = new Metadata(this.options);
    for (const [key, values] of this.internalRepr) copy.internalRepr.set(key, values.map(copyOf));
    return copy;
  }

  /** Adds all the other's values after this one's. */
  merge(other: Metadata): void {
    for (const [key, values] of other.internalRepr) this.internalRepr.set(key, [...this.get(key), ...values]);
  }

  setOptions(options: MetadataOptions): void {
    this.options = options;
  }

  getOptions(): MetadataOptions {
    return this.options;
  }

  /** Keeps a value that is never sent. */
  setOpaque(key: string, value: unknown): void {
    this.opaqueValues ??= new Map();
    this.opaqueValues.set(key, value);
  }

  getOpaque(key: string): unknown {
    return this.opaqueValues?.get(key);
  }

  toHttp2Headers(): OutgoingHttpHeaders {
    const sendable = [...this.internalRepr].filter(([key]) => !key.startsWith(':'));
    return Object.fromEntries(
      sendable.map(([key, values]) => {
        const texts = values.map((value) => (Buffer.isBuffer(value) ? value.toString('base64') : value));
        return [key, texts.length === 1 ? texts[0] : texts];
      }),
    );
  }

  toJSON(): { [key: string]: MetadataValue[] } {
    return Object.fromEntries(this.internalRepr);
  }
}

/** Returns the key in lower case. Errors leave the value out: it may be a secret. */
function checkEntry(key: string, value: MetadataValue | null | undefined): string {
  const name = key.toLowerCase();
  if (!KEY.test(name)) throw new Error(`Metadata key ${JSON.stringify(name)} contains illegal characters`);
  if (value === undefined || value === null) return name;
  const isBinary = Buffer.isBuffer(value);
  if (isBinary !== name.endsWith('-bin')) {
    throw new Error(
      isBinary
        ? "keys that don't end with '-bin' must have String values"
        : "keys that end with '-bin' must have Buffer values",
    );
  }
  if (!isBinary && !TEXT.test(value))
    throw new Error(`Metadata string value for "${name}" contains illegal characters`);
  return name;
}

function valuesIn(key: string, text: string): MetadataValue[] {
  return key.endsWith('-bin') ? text.split(',').map((part) => Buffer.from(part.trim(), 'base64')) : [text];
}

function copyOf(value: MetadataValue): MetadataValue {
  return Buffer.isBuffer(value) ? Buffer.from(value) : value;
}
