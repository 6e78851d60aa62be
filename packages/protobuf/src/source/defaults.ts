// protobufjs rounds 64-bit defaults to doubles and drops most escapes from strings. So each `[default = ...]`
// goes through its parser as a string of hexadecimal digits, and is read here once the field's type is known.

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const DEFAULT = String.raw`(\bdefault\s*=\s*)((?:(?:${STRING})\s*)+|[-+.\w]+)(?=\s*[,\]/])`;
const STRING_PARTS = /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))|[^\\]+/g;
const ESCAPES: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export type DefaultValue = string | number | boolean | Buffer;

/** Lines keep their numbers. */
export function protectDefaults(text: string): string {
  if (!text.includes('default')) return text;
  return text.replace(RegExp(`${COMMENT}|${STRING}|${DEFAULT}`, 'g'), (match, lead?: string, literal?: string) =>
    literal === undefined ? match : `${lead}"${Buffer.from(literal).toString('hex')}"${literal.replace(/[^\n]/g, '')}`,
  );
}

/** Reads a protected default as a value that could be sent in a field of `type`: a scalar's name, or `enum`. */
export function readDefault(hex: string, type: string): DefaultValue {
  const literal = Buffer.from(hex, 'hex').toString();
  switch (type) {
    case 'enum':
      return literal;
    case 'bool':
      return literal === 'true';
    case 'bytes':
      return readString(literal);
    case 'string':
      return readString(literal).toString();
    case 'float':
    case 'double':
      return Number(literal.replace(/inf$/i, 'Infinity'));
    default:
      return type.endsWith('64') ? String(readInteger(literal)) : Number(readInteger(literal));
  }
}

function readInteger(literal: string): bigint {
  if (literal.startsWith('-')) return -readInteger(literal.slice(1));
  return BigInt(literal.replace(/^0(?=\d)/, '0o'));
}

function readString(literal: string): Buffer {
  const pieces = (literal.match(RegExp(STRING, 'g')) ?? []).map((piece) => piece.slice(1, -1));
  return Buffer.concat(pieces.flatMap((piece) => [...piece.matchAll(STRING_PARTS)].map(readStringPart)));
}

function readStringPart([plain, octal, hex, short, long, letter]: RegExpMatchArray): Buffer {
  if (octal !== undefined) return Buffer.of(Number.parseInt(octal, 8));
  if (hex !== undefined) return Buffer.of(Number.parseInt(hex, 16));
  const codePoint = short ?? long;
  if (codePoint !== undefined) return Buffer.from(String.fromCodePoint(Number.parseInt(codePoint, 16)));
  return Buffer.from(letter === undefined ? plain : (ESCAPES[letter] ?? letter));
}
