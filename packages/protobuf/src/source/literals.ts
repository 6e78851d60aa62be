// The values of single tokens. protobufjs would round 64-bit integers to doubles.

import type { ScalarName } from '../schema/model.js';
import { bytesOf } from './text.js';
import type { Tokens } from './tokens.js';

/** A number or a word, with its minus sign if it has one; or the bytes of a string. */
export type Literal = string | Buffer;

const INTEGER = /^-?(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)$/;
const DECIMAL = /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(?=f?$)/i;
/** It takes `\u` escapes in runs, since a pair of surrogates makes one character. */
const ESCAPE = /((?:\\u[\da-fA-F]{4})+)|\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|U([\da-fA-F]{8})|(.))/gs;
const LETTERS: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const MAX_CODE_POINT = 0x10_ffff;

export function takeLiteral(tokens: Tokens): Literal {
  if (tokens.next.kind === 'string') return takeString(tokens);
  // proto-loader allows a plus sign.
  const sign = !tokens.skip('+') && tokens.skip('-') ? '-' : '';
  return sign + (tokens.next.kind === 'number' ? tokens.take().text : takeWord(tokens));
}

function takeWord(tokens: Tokens): string {
  if (tokens.next.kind !== 'word' && tokens.next.text !== '.') throw tokens.unexpected('a value');
  return tokens.takeDottedName();
}

/** Strings that follow one another are joined. */
export function takeString(tokens: Tokens): Buffer {
  const pieces: Buffer[] = [];
  do pieces.push(unescaped(tokens.takeKind('string', 'a string').slice(1, -1)));
  while (tokens.next.kind === 'string');
  return Buffer.concat(pieces);
}

/** Takes unsigned ones too, since proto-loader lets an enum have a value such as 0x80000000. */
export function takeInteger(tokens: Tokens): number {
  const literal = (tokens.skip('-') ? '-' : '') + tokens.takeKind('number', 'a number');
  const value = integerOf(literal, 'int32') ?? integerOf(literal, 'uint32');
  if (value === undefined) throw tokens.error(`${literal} is not a 32-bit integer`);
  return Number(value);
}

/** The bytes that source text with escapes stands for. */
export function unescaped(sourceText: string): Buffer {
  const utf8 = (text: string): string => Buffer.from(text).toString('latin1');
  const replace = (all: string, units?: string, octal?: string, hex?: string, point?: string, letter = ''): string => {
    if (units !== undefined) return utf8(JSON.parse(`"${units}"`));
    if (octal !== undefined) return String.fromCharCode(Number.parseInt(octal, 8) & 0xff);
    if (hex !== undefined) return String.fromCharCode(Number.parseInt(hex, 16));
    if (point === undefined) return LETTERS[letter] ?? letter;
    const code = Number.parseInt(point, 16);
    return code > MAX_CODE_POINT ? all : utf8(String.fromCodePoint(code));
  };
  return bytesOf(sourceText.replace(ESCAPE, replace));
}

/** Undefined unless it is an integer that `type` can hold. */
export function integerOf(literal: Literal, type: ScalarName): bigint | undefined {
  const magnitude = typeof literal === 'string' ? magnitudeOf(literal) : undefined;
  if (magnitude === undefined) return undefined;
  const value = literal[0] === '-' ? -magnitude : magnitude;
  const wrap = type.startsWith('u') || type.startsWith('f') ? BigInt.asUintN : BigInt.asIntN;
  return wrap(type.endsWith('64') ? 64 : 32, value) === value ? value : undefined;
}

export function floatOf(literal: Literal): number | undefined {
  if (typeof literal !== 'string') return undefined;
  const sign = literal.startsWith('-') ? -1 : 1;
  const magnitude = magnitudeOf(literal);
  if (magnitude !== undefined) return sign * Number(magnitude);
  const word = literal.slice(sign < 0 ? 1 : 0).toLowerCase();
  if (word === 'inf' || word === 'infinity') return sign * Number.POSITIVE_INFINITY;
  if (word === 'nan') return Number.NaN;
  const decimal = DECIMAL.exec(literal)?.[0];
  return decimal === undefined ? undefined : Number(decimal);
}

function magnitudeOf(literal: string): bigint | undefined {
  const digits = INTEGER.exec(literal)?.[1];
  return digits === undefined ? undefined : BigInt(digits.replace(/^0(?=\d)/, '0o'));
}
