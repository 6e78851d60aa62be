/** All but visible ASCII, `%` itself, and spaces at the ends, which HTTP would strip. */
const TO_ESCAPE = /[^\x20-\x24\x26-\x7e]+|^ | $/g;
const NEEDS_DECODING = /[%\x80-\xff]/;
const ESCAPE = /%([0-9a-f]{2})/gi;
/** An escape that is cut short, or a character of several bytes that may be. */
const UNFINISHED_END = /(?:%[C-F].(?:%[89AB].)*)?(?:%.?)?$/;
const ELLIPSIS = '...';

/** The value of `grpc-message`. A text that would be longer than `maxLength` is cut between characters. */
export function encodeStatusText(text: string, maxLength = Number.POSITIVE_INFINITY): string {
  const encoded = text.replace(TO_ESCAPE, (run) =>
    Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
  if (encoded.length <= maxLength) return encoded;
  if (maxLength < ELLIPSIS.length) return '';
  return encoded.slice(0, maxLength - ELLIPSIS.length).replace(UNFINISHED_END, '') + ELLIPSIS;
}

/** Never fails: a broken escape stays as it is, and bytes that are not UTF-8 become U+FFFD. */
export function decodeStatusText(value: string): string {
  if (value === '' || !NEEDS_DECODING.test(value)) return value;
  const bytes = value.replace(ESCAPE, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1').toString();
}
