// A field's default, from the source to the text that a descriptor holds, and from that to a value.

import type { ScalarName } from '../schema/model.js';
import { floatOf, integerOf, type Literal, unescaped } from './literals.js';
import { readable } from './text.js';

export type DefaultValue = string | number | boolean | Buffer;

/** The digits that protoc tries first, and those that it falls back on. */
const DIGITS = { float: [6, 9], double: [15, 17] } as const;
const BYTE_ESCAPES: Readonly<Record<string, string>> = {
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '"': '"',
  "'": "'",
  '\\': '\\',
};

/** A default as protoc spells it, or undefined if it does not suit the type. A string stays bytes. */
export function spellDefault(literal: Literal, type: ScalarName | 'enum'): string | Buffer | undefined {
  if (typeof literal !== 'string') return type === 'bytes' ? escaped(literal) : type === 'string' ? literal : undefined;
  switch (type) {
    case 'string':
    case 'bytes':
      return undefined;
    case 'enum':
      return literal;
    case 'bool':
      return literal === 'true' || literal === 'false' ? literal : undefined;
    case 'float':
    case 'double': {
      const value = floatOf(literal);
      return value === undefined ? undefined : spellFloat(value, type);
    }
    default:
      return integerOf(literal, type)?.toString();
  }
}

/** A descriptor's default as a value that could be sent in the field. */
export function readDefault(spelt: string | Buffer, type: ScalarName | 'enum'): DefaultValue {
  if (typeof spelt !== 'string') return readable(spelt);
  if (type === 'bytes') return unescaped(spelt);
  if (type === 'bool') return spelt === 'true';
  if (type === 'string' || type === 'enum' || type.endsWith('64')) return spelt;
  return floatOf(spelt) as number;
}

function escaped(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[^ -~]|["'\\]/g, (byte) => `\\${BYTE_ESCAPES[byte] ?? byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
}

function spellFloat(written: number, type: 'float' | 'double'): string {
  const round = type === 'float' ? Math.fround : Number;
  const value = round(written);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value < 0 ? '-inf' : 'inf';
  if (Object.is(value, -0)) return '-0';
  const [few, many] = DIGITS[type];
  const isSubnormalFloat = type === 'float' && Math.abs(value) < 2 ** -126;
  return printG(value, !isSubnormalFloat && round(Number(value.toPrecision(few))) === value ? few : many);
}

/** C's `%.*g`. */
function printG(exact: number, digits: number): string {
  // C rounds a tie to the even digit, and JavaScript away from zero.
  const [, kept, scale] = RegExp(`^(-?\\d\\.\\d{${digits - 2}}[02468])50*(e.*)`).exec(exact.toExponential(100)) ?? [];
  const value = kept === undefined ? exact : Number(kept + scale);
  const [mantissa = '', power = ''] = value.toExponential(digits - 1).split('e');
  const exponent = Number(power);
  const trimmed = (decimal: string): string => (decimal.includes('.') ? decimal.replace(/\.?0*$/, '') : decimal);
  if (exponent >= -4 && exponent < digits) return trimmed(value.toFixed(digits - 1 - exponent));
  return `${trimmed(mantissa)}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}
