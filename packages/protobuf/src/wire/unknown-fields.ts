// The fields that a message's type does not declare. They hang from a symbol that is not enumerable, so that JSON,
// deep equality and a spread pass over them.

import { putBytes, putVarint, varintSize } from './format.js';

/** Other installed copies of Switchyard read this too, so its shape is fixed. Only decoding adds to it. */
export interface UnknownFields {
  bytes: Uint8Array;
  length: number;
}

const UNKNOWN_FIELDS = /* @__PURE__ */ Symbol.for('switchyard.unknownFields');

export function unknownFieldsOf(message: object): UnknownFields | undefined {
  return (message as { [UNKNOWN_FIELDS]?: UnknownFields })[UNKNOWN_FIELDS];
}

/** Adds a copy of one field, whose value is `source[start..end]`. */
export function addUnknownField(message: object, tag: number, source: Uint8Array, start: number, end: number): void {
  const size = varintSize(tag) + end - start;
  let fields = unknownFieldsOf(message);
  if (fields === undefined) {
    fields = { bytes: new Uint8Array(size), length: 0 };
    Object.defineProperty(message, UNKNOWN_FIELDS, { value: fields });
  } else if (fields.length + size > fields.bytes.length) {
    const bytes = new Uint8Array(fields.length * 2 + size);
    bytes.set(fields.bytes);
    fields.bytes = bytes;
  }
  putBytes(source, start, end, fields.bytes, putVarint(fields.bytes, fields.length, tag));
  fields.length += size;
}
