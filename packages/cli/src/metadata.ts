import type { Metadata, MetadataValue } from '@switchyard/core';
import { asBuffer, isBinaryName } from '@switchyard/core/internal';

const BASE64 = /^(?:[\w+/-]{4})*(?:[\w+/-]{2}(?:==)?|[\w+/-]{3}=?)?$/;

/** Reads `-H` arguments. Errors leave the value out: it may be a secret. */
export function parseHeaders(headers: readonly string[]): [string, MetadataValue][] {
  return headers.map((header) => {
    const colon = header.indexOf(':');
    if (colon < 1) throw new TypeError("Write each header as a name, a colon and a value: -H 'x-id: 42'");
    const name = header.slice(0, colon).trim().toLowerCase();
    const value = header.slice(colon + 1).trim();
    if (!isBinaryName(name)) return [name, value];
    if (!BASE64.test(value)) throw new TypeError(`The header ${name} ends in -bin, so its value must be base64`);
    return [name, Buffer.from(value, 'base64')];
  });
}

export function formatMetadata(kind: 'header' | 'trailer', metadata: Metadata): string[] {
  return [...metadata].map(
    ([name, value]) => `${kind} ${name}: ${typeof value === 'string' ? value : asBuffer(value).toString('base64')}`,
  );
}
