import { asBuffer, type Bytes } from './bytes.js';

export function encodeUtf8(text: string): Bytes {
  return Buffer.from(text);
}

export function utf8Length(text: string): number {
  return Buffer.byteLength(text);
}

/** The caller has made room for `utf8Length(text)` bytes, which is also the result. */
export function writeUtf8(text: string, target: Bytes, offset: number): number {
  return target.write(text, offset);
}

/** What is not UTF-8 becomes U+FFFD. */
export function decodeUtf8(bytes: Uint8Array): string {
  return asBuffer(bytes).toString();
}

/** With padding. */
export function encodeBase64(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('base64');
}

/** The caller has checked that the text is base64. Padding is optional. */
export function decodeBase64(text: string): Bytes {
  return Buffer.from(text, 'base64');
}
