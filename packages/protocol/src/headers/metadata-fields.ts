import type { Metadata, MetadataValue } from '@switchyard/core';
import { decodeBase64, encodeBase64 } from '@switchyard/core/internal';
import { FIELD_OVERHEAD } from './field.js';

/** Header names and their values in turn. */
export type Fields = readonly string[];

/** Shared, so that a call without metadata allocates nothing. */
export const NO_FIELDS: Fields = [];

const BASE64 = /^([A-Za-z0-9+/]*)={0,2}$/;

/** One field for each value, with bytes as unpadded base64. Throws if a marshaller does. */
export function metadataToFields(metadata: Metadata | undefined): Fields {
  if (metadata === undefined || metadata.size === 0) return NO_FIELDS;
  const fields: string[] = [];
  metadata.forEach((value, name) => {
    fields.push(name, typeof value === 'string' ? value : toBase64(value));
  });
  return fields;
}

/** The size of a header list, as SETTINGS_MAX_HEADER_LIST_SIZE counts it. */
export function sizeOfFields(fields: Fields): number {
  let size = (fields.length >> 1) * FIELD_OVERHEAD;
  for (let i = 0; i < fields.length; i++) size += (fields[i] as string).length;
  return size;
}

/** Decodes a `-bin` field, which a proxy may have joined with commas. Returns false if it is not base64. */
export function appendBinaryValues(entries: MetadataValue[], name: string, joined: string): boolean {
  for (const piece of joined.split(',')) {
    // Node's decoder skips what it does not understand, so the text is checked first.
    const digits = BASE64.exec(piece.trim())?.[1];
    if (digits === undefined || digits.length % 4 === 1) return false;
    entries.push(name, decodeBase64(digits));
  }
  return true;
}

function toBase64(bytes: Uint8Array): string {
  return encodeBase64(bytes).slice(0, Math.ceil((bytes.length * 4) / 3));
}
