import type { DescMethod } from '@bufbuild/protobuf';
import { StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/runtime';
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
      for await (const { text, place } of splitDocuments(...(await this.#open(source)))) {
        yield await this.#encode(text, place);
      }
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
    if (takesStream(this.#method)) return requests;
    if (requests[0] !== undefined) return requests[0];
    // An empty -d or file is more likely a slip than a wish to send the defaults.
    if (this.#sources.every(isStandardInput)) return new Uint8Array();
    throw usageFailure("The data is empty. For an empty request, give -d '{}'");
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
      throw error instanceof StatusError ? error : usageFailure(`${place}: ${messageOf(error)}`);
    }
  }
}

function isStandardInput(source: string): boolean {
  return source === '@-' || source === '-';
}
