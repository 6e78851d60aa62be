import type { DescMethod } from '@bufbuild/protobuf';
import { StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { Option } from 'commander';
import { usageFailure } from '../failure.js';
import { jsonToBytes } from '../schema/json.js';
import { type Schema, takesStream } from '../schema/schema.js';
import type { Terminal } from '../terminal.js';
import { splitDocuments } from './documents.js';
import { readInputFile, readStandardInput } from './files.js';

export interface DataFlags {
  readonly data?: readonly string[];
}

/** What text that has been refused shows of its writer's intent. */
const SLIPS: readonly (readonly [pattern: RegExp, advice: string])[] = [
  [/^\[/, 'Write requests one after another, not as an array'],
  [/^,/, 'Write requests one after another, with no commas between them'],
  [/^'?\{\s*[^\s"}]/, 'Names go in straight double quotes. If your shell removes those, use -d @file'],
  [/^[^{"]*\.(?:json|jsonl|ndjson|txt)$/i, 'To read a file, put @ before its name'],
];

export function dataOption(): Option {
  const description = 'the request as JSON, @file, or @- for standard input (default: what is piped in, or else {})';
  return new Option('-d, --data <json>', description).argParser<string[]>((value, earlier = []) => [...earlier, value]);
}

/** The encoded requests that the flags give for a method. */
export class Requests {
  readonly #schema: Schema;
  readonly #method: DescMethod;
  readonly #terminal: Terminal;
  readonly #sources: readonly string[];

  constructor(schema: Schema, method: DescMethod, { data }: DataFlags, terminal: Terminal) {
    this.#schema = schema;
    this.#method = method;
    this.#terminal = terminal;
    this.#sources = data ?? (terminal.stdin.isTTY ? [] : ['@-']);
  }

  /** Whether the method takes a stream that someone may still be writing. */
  get areLive(): boolean {
    return takesStream(this.#method) && this.#sources.some(isStandardInput);
  }

  /** Each request as soon as it has been read. */
  async *stream(): AsyncGenerator<Uint8Array> {
    for (const source of this.#sources) {
      const [pieces, name] = await this.#open(source);
      let isEmpty = true;
      for await (const { text, place } of splitDocuments(pieces, name)) {
        isEmpty = false;
        yield await this.#encode(text, place);
      }
      // An empty argument or file is more likely a slip than a wish to send nothing.
      if (isEmpty && !isStandardInput(source)) throw usageFailure(`${name} is empty. An empty request is written {}`);
    }
  }

  /** The request, or all of them for a method that takes a stream. So none is sent unless all are valid. */
  async read(): Promise<Uint8Array | Uint8Array[]> {
    const requests: Uint8Array[] = [];
    for await (const request of this.stream()) {
      if (requests.push(request) > 1 && !takesStream(this.#method)) {
        throw usageFailure(`${this.#method.name} takes one request, but the input has several`);
      }
    }
    return takesStream(this.#method) ? requests : (requests[0] ?? new Uint8Array());
  }

  async #open(source: string): Promise<[text: Iterable<string> | AsyncIterable<string>, name: string]> {
    if (isStandardInput(source)) return [readStandardInput(this.#terminal.stdin), 'stdin'];
    const path = source.slice(1);
    return source.startsWith('@') ? [[await readInputFile(path)], path] : [[source], '--data'];
  }

  async #encode(text: string, place: string): Promise<Uint8Array> {
    try {
      return await jsonToBytes(this.#schema, this.#method.input, text);
    } catch (error) {
      if (error instanceof StatusError) throw error;
      const advice = SLIPS.find(([pattern]) => pattern.test(text))?.[1];
      throw usageFailure(`${place}: ${messageOf(error)}${advice === undefined ? '' : `. ${advice}`}`);
    }
  }
}

function isStandardInput(source: string): boolean {
  // A lone @ is how grpcurl spells it.
  return source === '@-' || source === '-' || source === '@';
}
