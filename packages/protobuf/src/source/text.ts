// To protoc a file is bytes: comments and strings may hold any. So source text has one character for each byte.

import { isUtf8 } from 'node:buffer';
import { decodeText } from '@switchyard/core/internal';

const UTF8_MARK = '\xef\xbb\xbf';

/** The source text of a file however it was saved, with `\n` at the end of each line. */
export function toSourceText(content: string | Uint8Array): string {
  const bytes = Buffer.from(typeof content === 'string' || isUtf16(content) ? decodeText(content) : content);
  const marked = bytes.toString('latin1');
  const text = marked.startsWith(UTF8_MARK) ? marked.slice(UTF8_MARK.length) : marked;
  return text.replaceAll(text.includes('\n') ? '\r\n' : '\r', '\n');
}

function isUtf16([first = 1, second]: Uint8Array): boolean {
  return first >= 0xfe || first === 0 || second === 0;
}

export function bytesOf(sourceText: string): Buffer {
  return Buffer.from(sourceText, 'latin1');
}

/** Bytes as a person would read them: in UTF-8, or else in Latin-1. */
export function readable(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
