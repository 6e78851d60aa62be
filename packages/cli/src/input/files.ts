import { createReadStream } from 'node:fs';
import { decodeText, errorCodeOf, messageOf } from '@switchyard/core/internal';
import { usageFailure } from '../failure.js';

/** The most that is held at once: a whole file, or one message from standard input. */
export const MAX_INPUT_BYTES = 256 * 1024 * 1024;

export function readInputFile(path: string): Promise<string> {
  return readFileAs(path, decodeText);
}

export async function readFileAs<T>(path: string, decode: (bytes: Buffer) => T): Promise<T> {
  try {
    return decode(await readAll(createReadStream(path)));
  } catch (error) {
    const isMissing = errorCodeOf(error) === 'ENOENT';
    throw usageFailure(`Cannot read ${path}: ${isMissing ? 'there is no such file' : messageOf(error)}`);
  }
}

/** The text of standard input. UTF-8 is passed on as it arrives; UTF-16 comes from saved files, and is read whole. */
export async function* readStandardInput(stdin: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const chunks = stdin[Symbol.asyncIterator]();
  const rest = { [Symbol.asyncIterator]: () => chunks };
  try {
    const head = await readHead(chunks);
    if (head.subarray(0, 2).some((byte) => byte === 0 || byte >= 0xfe)) {
      yield decodeText(Buffer.concat([head, await readAll(rest)]));
      return;
    }
    const decoder = new TextDecoder('utf-8', { fatal: true });
    yield decoder.decode(head, { stream: true });
    for await (const chunk of rest) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
  } catch (error) {
    const isMisencoded = errorCodeOf(error) === 'ERR_ENCODING_INVALID_ENCODED_DATA';
    const problem = isMisencoded ? 'the text is not valid UTF-8: convert it to UTF-8' : messageOf(error);
    throw usageFailure(`Cannot read standard input: ${problem}`);
  }
}

/** At least the two bytes that show the encoding, unless the input is shorter. */
async function readHead(chunks: AsyncIterator<Buffer>): Promise<Buffer> {
  let head = Buffer.alloc(0);
  while (head.length < 2) {
    const { done, value } = await chunks.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  return head;
}

async function readAll(source: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > MAX_INPUT_BYTES) throw new RangeError(`it is larger than ${MAX_INPUT_BYTES} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
