// protobufjs's own tokenizer drops some escapes, and takes a comment that touches a word for a part of the word.

import { errorIn } from './errors.js';
import { bytesOf, readable } from './text.js';

export interface Token {
  readonly kind: 'word' | 'number' | 'string' | 'symbol' | 'end';
  /** As written; a string keeps its quotes. */
  readonly text: string;
  readonly line: number;
  /** Those between the token before and this one. */
  readonly comments: readonly Comment[];
}

export interface Comment {
  /** Without the markers at its ends. */
  readonly text: string;
  readonly isBlock: boolean;
  readonly firstLine: number;
  readonly lastLine: number;
}

/** How deep blocks and option values may lie within one another. */
const MAX_NESTING = 100;
const NO_COMMENTS: readonly Comment[] = [];

/** Reads source text a token at a time. */
export class Tokens {
  /** What errors call the file. */
  readonly label: string;
  /** The token that `take` returns next. */
  next: Token;
  previous: Token | undefined;
  readonly #text: string;
  #offset = 0;
  #line = 1;
  #depth = 0;

  constructor(label: string, sourceText: string) {
    this.label = label;
    this.#text = sourceText;
    this.next = this.#scan();
  }

  take(): Token {
    if (this.next.kind === 'end') throw this.unexpected('more');
    this.previous = this.next;
    this.next = this.#scan();
    return this.previous;
  }

  /** The token that comes `distance` tokens after `next`. */
  peek(distance: number): Token {
    const [offset, line] = [this.#offset, this.#line];
    let token = this.next;
    for (let step = 0; step < distance; step++) token = this.#scan();
    [this.#offset, this.#line] = [offset, line];
    return token;
  }

  /** Takes the next token if it is `text`. */
  skip(text: string): boolean {
    if (this.next.text !== text) return false;
    this.take();
    return true;
  }

  expect(text: string): void {
    if (!this.skip(text)) throw this.unexpected(`"${text}"`);
  }

  takeKind(kind: Token['kind'], expected: string): string {
    if (this.next.kind !== kind) throw this.unexpected(expected);
    return this.take().text;
  }

  /** A name such as `a.b` or `.a.b`. */
  takeDottedName(): string {
    let name = this.skip('.') ? '.' : '';
    for (name += this.takeKind('word', 'a name'); this.skip('.'); ) name += `.${this.takeKind('word', 'a name')}`;
    return name;
  }

  nested<T>(read: () => T): T {
    if (++this.#depth > MAX_NESTING) throw this.error(`this is nested more than ${MAX_NESTING} deep`);
    const result = read();
    this.#depth--;
    return result;
  }

  /** An error at the token that was taken last. */
  error(problem: string, line = this.previous?.line): Error {
    return errorIn(this.label, line, problem);
  }

  unexpected(expected: string, { kind, text, line } = this.next): Error {
    if (kind === 'end') return this.error('the file ends in the middle of a declaration');
    const found = kind === 'string' ? 'a string' : `"${text}"`;
    // What lacks its semicolon is on the line before.
    return this.error(`expected ${expected}, but found ${found}`, expected === '";"' ? undefined : line);
  }

  #scan(): Token {
    const comments = this.#skipGap();
    const text = this.#text;
    const start = this.#offset;
    const first = text.charAt(start);
    let kind: Token['kind'] = 'symbol';
    let end = start + 1;
    if (first === '') kind = 'end';
    else if (first === '"' || first === "'") [kind, end] = ['string', this.#endOfString(start)];
    else if (isDigit(first) || (first === '.' && isDigit(text.charAt(end))))
      [kind, end] = ['number', endOfNumber(text, end)];
    else if (isWordPart(first)) {
      kind = 'word';
      while (isWordPart(text.charAt(end))) end++;
    } else if (first < ' ' || first > '~') {
      throw this.error(
        `the character "${characterAt(text, start)}" may stand only in a comment or a string`,
        this.#line,
      );
    }
    this.#offset = end;
    return { kind, text: text.slice(start, end), line: this.#line, comments };
  }

  #endOfString(start: number): number {
    const text = this.#text;
    for (let at = start + 1; at < text.length && text[at] !== '\n'; at++) {
      if (text[at] === text[start]) return at + 1;
      if (text[at] === '\\' && text[at + 1] !== '\n') at++;
    }
    throw this.error('a string is not closed on the line where it starts', this.#line);
  }

  #skipGap(): readonly Comment[] {
    const text = this.#text;
    let comments: Comment[] | undefined;
    for (;;) {
      const character = text.charAt(this.#offset);
      if (character === '\n') this.#line++;
      if (character === ' ' || (character >= '\t' && character <= '\r')) this.#offset++;
      else if (character === '/' && (text[this.#offset + 1] === '/' || text[this.#offset + 1] === '*')) {
        comments ??= [];
        comments.push(this.#scanComment());
      } else if (character > '~' && characterAt(text, this.#offset).trim() === '') {
        // Such as the no-break spaces of text that was copied from a web page.
        this.#offset += character < '\xc2' ? 1 : Buffer.byteLength(characterAt(text, this.#offset));
      } else return comments ?? NO_COMMENTS;
    }
  }

  #scanComment(): Comment {
    const start = this.#offset + 2;
    const firstLine = this.#line;
    const isBlock = this.#text[start - 1] === '*';
    const found = this.#text.indexOf(isBlock ? '*/' : '\n', start);
    if (found < 0 && isBlock) throw this.error('a comment that starts here is never closed', firstLine);
    const end = found < 0 ? this.#text.length : found;
    const text = this.#text.slice(start, end);
    this.#offset = isBlock ? end + 2 : end;
    if (isBlock) this.#line += text.split('\n').length - 1;
    return { text, isBlock, firstLine, lastLine: this.#line };
  }
}

function isDigit(character: string): boolean {
  return character >= '0' && character <= '9';
}

function isWordPart(character: string): boolean {
  const isLetter = (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
  return isLetter || character === '_' || isDigit(character);
}

/** Whether it is a valid number is for the reader of its value to say. */
function endOfNumber(text: string, second: number): number {
  const isHexadecimal = text.charAt(second).toLowerCase() === 'x';
  for (let at = second; ; at++) {
    const character = text.charAt(at);
    const isSign = character === '+' || character === '-';
    const isPart = isSign ? !isHexadecimal && text.charAt(at - 1).toLowerCase() === 'e' : isWordPart(character);
    if (!isPart && character !== '.') return at;
  }
}

function characterAt(text: string, offset: number): string {
  const first = text.charAt(offset);
  const length = first < '\xc2' ? 1 : first < '\xe0' ? 2 : first < '\xf0' ? 3 : 4;
  return readable(bytesOf(text.slice(offset, offset + length)));
}
