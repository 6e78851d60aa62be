import type { CallHead } from '@switchyard/core';
import { formatContentType } from '../grpc/content-type.js';
import { quote } from '../grpc/header-section.js';
import { FieldSet } from '../h2/hpack/encoder.js';

const USER_AGENT = 'grpc-node-switchyard/0.1.0';
const MAX_PATHS = 512;
const SENDABLE = /^[\x20-\x7e]*$/;

interface Entry extends Pick<CallHead, 'authority' | 'contentSubtype' | 'compression'> {
  readonly set: FieldSet;
}

/** The fields that one connection's requests begin with, remembered for each method. */
export class RequestFields {
  readonly #scheme: string;
  readonly #userAgent: string;
  readonly #acceptEncoding: string;
  readonly #byPath = new Map<string, Entry>();

  constructor(isSecure: boolean, userAgent: string | undefined, acceptEncoding: string) {
    this.#scheme = isSecure ? 'https' : 'http';
    this.#userAgent = userAgent ? `${userAgent} ${USER_AGENT}` : USER_AGENT;
    this.#acceptEncoding = acceptEncoding;
  }

  /** Throws if something in the head cannot be a header. */
  for(head: CallHead): FieldSet {
    const { path, authority, contentSubtype, compression } = head;
    const known = this.#byPath.get(path);
    if (
      known?.authority === authority &&
      known.contentSubtype === contentSubtype &&
      known.compression === compression
    ) {
      return known.set;
    }
    const fields = [
      [':method', 'POST'],
      [':scheme', this.#scheme],
      [':path', path],
      authority === '' ? [] : [':authority', authority],
      ['te', 'trailers'],
      ['content-type', formatContentType(contentSubtype)],
      compression === undefined ? [] : ['grpc-encoding', compression],
      ['grpc-accept-encoding', this.#acceptEncoding],
      ['user-agent', this.#userAgent],
    ].flat();
    const unsendable = fields.find((text) => !SENDABLE.test(text));
    if (unsendable !== undefined) throw new TypeError(`${quote(unsendable)} is not printable ASCII`);
    const set = new FieldSet(fields);
    if (this.#byPath.size === MAX_PATHS) this.#byPath.clear();
    this.#byPath.set(path, { authority, contentSubtype, compression, set });
    return set;
  }
}
