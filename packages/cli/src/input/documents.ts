import { usageFailure } from '../failure.js';
import { MAX_INPUT_BYTES } from './files.js';

/** The text of one JSON value, which is not yet known to be valid. */
export interface Document {
  readonly text: string;
  /** Where it starts, as `name:line`. */
  readonly place: string;
}

/** Cuts text into JSON values as it arrives. They may share a line, have one each, or span several. */
export async function* splitDocuments(
  pieces: Iterable<string> | AsyncIterable<string>,
  sourceName: string,
): AsyncGenerator<Document> {
  const splitter = new Splitter(sourceName);
  for await (const piece of pieces) yield* splitter.push(piece);
  yield* splitter.end();
}

class Splitter {
  readonly #sourceName: string;
  #line = 1;
  #startLine = 1;
  /** What earlier pieces held of the value that is open, if one is. */
  #pending: string | undefined;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;
  #previous = '';

  constructor(sourceName: string) {
    this.#sourceName = sourceName;
  }

  *push(piece: string): Generator<Document> {
    let start = 0;
    for (let i = 0; i < piece.length; i++) {
      const character = piece.charAt(i);
      if (character === '\r' || (character === '\n' && this.#previous !== '\r')) this.#line++;
      this.#previous = character;
      if (this.#pending === undefined) {
        // White space includes a byte-order mark, of which joined files have several.
        if (/\s/.test(character)) continue;
        this.#pending = '';
        this.#startLine = this.#line;
        start = i;
      }
      if (this.#endsValue(character)) yield this.#take(piece.slice(start, i + 1));
    }
    if (this.#pending === undefined) return;
    this.#pending += piece.slice(start);
    if (this.#pending.length > MAX_INPUT_BYTES) {
      throw usageFailure(`${this.#place}: the message is longer than ${MAX_INPUT_BYTES} characters`);
    }
  }

  *end(): Generator<Document> {
    if (this.#pending !== undefined) yield this.#take('');
  }

  get #place(): string {
    return `${this.#sourceName}:${this.#startLine}`;
  }

  #endsValue(character: string): boolean {
    const isLineEnd = character === '\n' || character === '\r';
    if (this.#isInString) {
      this.#isInString = this.#isEscaped || character !== '"';
      this.#isEscaped = !this.#isEscaped && character === '\\';
      // No string spans lines, so a missing quote is reported now and not when the input ends.
      return isLineEnd;
    }
    if (character === '"') this.#isInString = true;
    else if (character === '{' || character === '[') this.#depth++;
    else if (character === '}' || character === ']') return --this.#depth <= 0;
    return isLineEnd && this.#depth === 0;
  }

  #take(last: string): Document {
    const text = this.#pending + last;
    this.#pending = undefined;
    this.#depth = 0;
    this.#isInString = false;
    return { text, place: this.#place };
  }
}
