// The bodies of records. A field is a 32-bit length and that many bytes; metadata is fields to the end of the body.

import type { CallHead } from '../../contract/stream.js';
import { allocate } from '../../platform/bytes.js';
import { decodeUtf8, encodeUtf8, utf8Length, writeUtf8 } from '../../platform/encodings.js';
import { copyOf, readUint32, writeUint32 } from '../../util/bytes.js';
import { printable } from '../../util/text.js';
import { MAX_TIMEOUT_MS } from '../../util/timer.js';
import { Metadata, type MetadataValue } from '../../values/metadata.js';
import { isBinaryName, isReservedName } from '../../values/metadata-rules.js';
import { type Status, toCode } from '../../values/status.js';
import { MAX_SIGNAL_BYTES, Violation } from './protocol.js';

/** What calls to one method have in common. */
export type Route = Pick<CallHead, 'path' | 'authority' | 'contentSubtype'>;

/** The slot of the route, and the timeout. */
const HEAD_PREFIX_BYTES = 9;
const NO_TIMEOUT = -1;
/** In UTF-16 units, each of which takes up to three bytes. */
const MAX_STATUS_TEXT = 16 * 1024;
/** What HTTP/2 allows, so that an application that forwards or logs metadata need not check it. */
const NAME = /^[!-9;-@[-~]+$/;
const LINE_BREAK = /[\0\r\n]/;

const float = /* @__PURE__ */ new DataView(new ArrayBuffer(8));

/** Leaves `prefixBytes` for the caller to fill. Throws if the marshaller of a binary value does. */
function encodeFields(prefixBytes: number, fields: MetadataValue[], metadata?: Metadata): Uint8Array {
  metadata?.forEach((value, name) => {
    fields.push(name, value);
  });
  let size = prefixBytes;
  for (const field of fields) size += 4 + (typeof field === 'string' ? utf8Length(field) : field.length);
  const body = allocate(size);
  let at = prefixBytes;
  for (const field of fields) {
    let { length } = field;
    if (typeof field !== 'string') body.set(field, at + 4);
    else if (length > 0) length = writeUtf8(field, body, at + 4);
    at = writeUint32(body, at, length) + length;
  }
  return body;
}

export function encodeRoute({ path, authority, contentSubtype = '' }: Route): Uint8Array {
  return encodeFields(0, [path, authority, contentSubtype]);
}

/** `stampHead` completes it when it is sent. */
export function encodeHead(metadata: Metadata): Uint8Array {
  return encodeFields(HEAD_PREFIX_BYTES, [], metadata);
}

export function stampHead(body: Uint8Array, slot: number, timeoutMs: number | undefined): void {
  body[0] = slot;
  float.setFloat64(0, timeoutMs ?? NO_TIMEOUT);
  writeUint32(body, writeUint32(body, 1, float.getUint32(0)), float.getUint32(4));
}

export function encodeHeaders(headers: Metadata): Uint8Array {
  return encodeFields(0, [], headers);
}

export function encodeStatus({ code, message, trailers }: Status): Uint8Array {
  const text = message.length > MAX_STATUS_TEXT ? `${message.slice(0, MAX_STATUS_TEXT)}...` : message;
  const body = encodeFields(1, [text], trailers);
  body[0] = code;
  return body;
}

/** The body of a SHUTDOWN or a GOODBYE. */
export function encodeNote(text: string): Uint8Array {
  return encodeUtf8(text).subarray(0, MAX_SIGNAL_BYTES);
}

/** Reads one body from front to back. Whatever it returns is a copy. */
export class BodyReader {
  readonly #bytes: Uint8Array;
  readonly #end: number;
  #at: number;

  constructor(bytes: Uint8Array, start: number, end: number) {
    this.#bytes = bytes;
    this.#at = start;
    this.#end = end;
  }

  number(): number {
    return readUint32(this.#bytes, this.#advance(4));
  }

  note(): string {
    return printable(this.#text(this.#end - this.#at));
  }

  route(): Route {
    const [path, authority, subtype] = [this.#line(), this.#line(), this.#line()];
    return { path, authority, contentSubtype: subtype === '' ? undefined : subtype };
  }

  head(routes: readonly (Route | undefined)[]): CallHead {
    const route = routes[this.#byte()];
    if (route === undefined) throw new Violation('a call on a route that it had not defined');
    float.setUint32(0, this.number());
    float.setUint32(4, this.number());
    const timeout = float.getFloat64(0);
    if (Number.isNaN(timeout)) throw new Violation('a timeout that is not a number');
    return {
      path: route.path,
      authority: route.authority,
      metadata: this.metadata(),
      timeoutMs: timeout < 0 ? undefined : Math.min(timeout, MAX_TIMEOUT_MS),
      contentSubtype: route.contentSubtype,
      compression: undefined,
    };
  }

  status(): Status {
    return { code: toCode(this.#byte()), message: this.#text(this.number()), trailers: this.metadata() };
  }

  metadata(): Metadata {
    if (this.#at === this.#end) return new Metadata();
    const fields: MetadataValue[] = [];
    while (this.#at < this.#end) {
      const name = this.#text(this.number());
      if (!NAME.test(name)) throw new Violation('a metadata name that HTTP/2 forbids');
      const value = isBinaryName(name) ? copyOf(this.#bytes, this.#advance(this.number()), this.#at) : this.#line();
      // Were these kept and forwarded, they would speak for another transport's protocol.
      if (!isReservedName(name)) fields.push(name, value);
    }
    return Metadata.received(fields);
  }

  #byte(): number {
    return this.#bytes[this.#advance(1)] as number;
  }

  #line(): string {
    const text = this.#text(this.number());
    if (LINE_BREAK.test(text)) throw new Violation('a field that holds a line break or a NUL');
    return text;
  }

  #text(length: number): string {
    return length === 0 ? '' : decodeUtf8(this.#bytes.subarray(this.#advance(length), this.#at));
  }

  #advance(length: number): number {
    const start = this.#at;
    if (length > this.#end - start) throw new Violation('a record that is too short for its content');
    this.#at = start + length;
    return start;
  }
}
