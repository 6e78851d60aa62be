import { decodeUtf8, percentEncode } from '@switchyard/core/internal';
import { FIELD_OVERHEAD } from './field.js';

/** All but visible ASCII, `%` itself, and spaces at the ends, which HTTP would strip. */
const TO_ESCAPE = /[^\x20-\x24\x26-\x7e]+|^ | $/g;
const NEEDS_DECODING = /[%\x80-\xff]/;
const ESCAPE = /%([0-9a-f]{2})/gi;
/** An escape that is cut short, or a character of several bytes that may be. */
const UNFINISHED_END = /(?:%[C-F].(?:%[89AB].)*)?(?:%.?)?$/;
const ELLIPSIS = '...';
const MESSAGE_FIELD_BYTES = 'grpc-message'.length + FIELD_OVERHEAD;
/** What gRPC suggests for a block of headers. Proxies that state no limit may drop the connection over much more. */
const CUSTOMARY_LIMIT = 8 * 1024;
/** Trailers that are over that limit by themselves are not made much worse by this. */
const MIN_TEXT_BYTES = 256;

/** The value of `grpc-message`. A text that would be longer than `maxLength` is cut between characters. */
export function encodeStatusText(text: string, maxLength = Number.POSITIVE_INFINITY): string {
  const encoded = text.replace(TO_ESCAPE, percentEncode);
  if (encoded.length <= maxLength) return encoded;
  if (maxLength < ELLIPSIS.length) return '';
  return encoded.slice(0, maxLength - ELLIPSIS.length).replace(UNFINISHED_END, '') + ELLIPSIS;
}

/** Never fails: a broken escape stays as it is, and bytes that are not UTF-8 become U+FFFD. */
export function decodeStatusText(value: string): string {
  if (value === '' || !NEEDS_DECODING.test(value)) return value;
  const bytes = value.replace(ESCAPE, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return decodeUtf8(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/**
 * The `grpc-message` field, if there is a text and room for it beside the `usedBytes` of the other fields. The code
 * matters more than the end of a very long text. `peerLimit` is infinite if the peer has stated none.
 */
export function statusTextField(text: string, usedBytes: number, peerLimit: number, ownLimit: number): string[] {
  const room = (limit: number): number => Math.min(limit, ownLimit) - usedBytes - MESSAGE_FIELD_BYTES;
  const maxLength = Number.isFinite(peerLimit)
    ? room(peerLimit)
    : Math.max(room(CUSTOMARY_LIMIT), Math.min(room(peerLimit), MIN_TEXT_BYTES));
  const encoded = text === '' ? '' : encodeStatusText(text, maxLength);
  return encoded === '' ? [] : ['grpc-message', encoded];
}
