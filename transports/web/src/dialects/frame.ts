import { allocate, type Bytes, encodeUtf8 } from '@switchyard/core/internal';
import { PREFIX_BYTES, writePrefix } from '@switchyard/protocol';

/** The last frame of a response: a text behind a message's prefix, with the dialect's own flag. */
export function closingFrame(flag: number, text: string): Bytes {
  const content = encodeUtf8(text);
  const frame = allocate(PREFIX_BYTES + content.length);
  writePrefix(frame, 0, false, content.length);
  frame[0] = flag;
  frame.set(content, PREFIX_BYTES);
  return frame;
}

/** For bytes that no call has counted. */
export function uncounted(): void {}
