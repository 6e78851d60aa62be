// The fields of a gRPC request, in two parts like those of a response.
import type { CallHead } from '@switchyard/core';
import { formatContentType } from './content-type.js';
import { checkHeaderSize, type HeaderLimits } from './header-limits.js';
import { quote } from './header-section.js';
import { type Fields, metadataToFields, sizeOfFields } from './metadata-fields.js';
import { TIMEOUT_FIELD_BYTES } from './timeout.js';

const USER_AGENT = 'grpc-node-switchyard/0.2.0';
const MAX_PATHS = 512;
const PRINTABLE = /^[\x20-\x7e]*$/;

/** What a client says of itself in every request. */
export interface Caller {
  readonly isSecure: boolean;
  /** The application's, which goes before Switchyard's own. */
  readonly userAgent: string | undefined;
  readonly acceptEncoding: string;
}

/** What the calls of one method begin with. Throws if something in the head cannot be a header. */
export function methodFields({ path, authority, contentSubtype, compression }: CallHead, caller: Caller): Fields {
  const fields = [
    [':method', 'POST'],
    [':scheme', caller.isSecure ? 'https' : 'http'],
    [':path', path],
    authority === '' ? [] : [':authority', authority],
    ['te', 'trailers'],
    ['content-type', formatContentType(contentSubtype)],
    compression === undefined ? [] : ['grpc-encoding', compression],
    ['grpc-accept-encoding', caller.acceptEncoding],
    ['user-agent', caller.userAgent ? `${caller.userAgent} ${USER_AGENT}` : USER_AGENT],
  ].flat();
  const unprintable = fields.find((text) => !PRINTABLE.test(text));
  if (unprintable !== undefined) throw new TypeError(`${quote(unprintable)} is not printable ASCII`);
  return fields;
}

interface Remembered<T> extends Pick<CallHead, 'authority' | 'contentSubtype' | 'compression'> {
  readonly prepared: T;
}

/** The `methodFields` of one connection, remembered for each method in the form that `prepare` gives them. */
export class MethodFields<T> {
  readonly #caller: Caller;
  readonly #prepare: (fields: Fields) => T;
  readonly #byPath = new Map<string, Remembered<T>>();

  constructor(caller: Caller, prepare: (fields: Fields) => T) {
    this.#caller = caller;
    this.#prepare = prepare;
  }

  /** Throws if something in the head cannot be a header. */
  for(head: CallHead): T {
    const { path, authority, contentSubtype, compression } = head;
    const known = this.#byPath.get(path);
    if (
      known?.authority === authority &&
      known.contentSubtype === contentSubtype &&
      known.compression === compression
    ) {
      return known.prepared;
    }
    const prepared = this.#prepare(methodFields(head, this.#caller));
    if (this.#byPath.size === MAX_PATHS) this.#byPath.clear();
    this.#byPath.set(path, { authority, contentSubtype, compression, prepared });
    return prepared;
  }
}

/**
 * One call's metadata. Room is left for `TIMEOUT_FIELD`, whose value is known only when the request leaves.
 * Throws if the metadata cannot be sent.
 */
export function callFields({ metadata, timeoutMs }: CallHead, usedBytes: number, limits: HeaderLimits): Fields {
  // Metadata that a gateway forwards has its own caller's user-agent, and a request may have only one.
  metadata.delete('user-agent');
  const fields = metadataToFields(metadata);
  const timeoutBytes = timeoutMs === undefined ? 0 : TIMEOUT_FIELD_BYTES;
  checkHeaderSize(usedBytes + timeoutBytes + sizeOfFields(fields), 'request headers', limits);
  return fields;
}
