import { encodeUtf8 } from '../platform/encodings.js';

/** Reads a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends. */
export function decodeText(content: string | Uint8Array): string {
  const text = typeof content === 'string' ? content : decodeBytes(content);
  return text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
}

function decodeBytes(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new TypeError(`the text is not valid ${encoding.toUpperCase()}: save it as UTF-8`, { cause });
  }
}

/** Without a mark, UTF-16 shows in the zero half of its first character, which is ASCII in the formats that we read. */
function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== undefined)) return 'utf-16be';
  return 'utf-8';
}

/** Makes someone else's text safe for one line of a log or terminal, by spelling out control characters. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Under Jest, an error from Node's own modules is no `instanceof Error`. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  try {
    return isError(error) ? error.message : String(error);
  } catch {
    return 'a value that cannot be shown as text';
  }
}

/** Spells every byte of the text's UTF-8 as `%XX`. */
export function percentEncode(text: string): string {
  let encoded = '';
  for (const byte of encodeUtf8(text)) encoded += `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return encoded;
}
