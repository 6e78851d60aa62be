// Options as they are written. What they mean depends on types that are not yet known: see schema/options.ts.

import type { Options } from '../schema/model.js';
import { floatOf, type Literal, takeLiteral } from './literals.js';
import { readable } from './text.js';
import type { Tokens } from './tokens.js';

/** One field of an option's value, or the option itself. `a.b = 1` is read as `a = { b: 1 }`. */
export interface Entry {
  /** That of an extension, or the URL of what an `Any` holds, is in parentheses. */
  readonly name: string;
  /** One, unless a list was written. */
  readonly values: readonly EntryValue[];
  readonly line: number;
}

export type EntryValue = Literal | Entry[];

/** Reads `name = value`. */
export function takeOption(tokens: Tokens): Entry {
  const { line } = tokens.next;
  const name = takeNamePart(tokens);
  if (tokens.skip('.')) return { name, line, values: [[tokens.nested(() => takeOption(tokens))]] };
  tokens.expect('=');
  return { name, line, values: [takeValue(tokens)] };
}

/** Reads `[name = value, ...]`, if that comes next. */
export function takeInlineOptions(tokens: Tokens): Entry[] {
  if (!tokens.skip('[')) return [];
  const options = [takeOption(tokens)];
  while (tokens.skip(',')) options.push(takeOption(tokens));
  tokens.expect(']');
  return options;
}

function takeNamePart(tokens: Tokens): string {
  if (!tokens.skip('(')) return tokens.takeKind('word', 'the name of an option');
  const name = tokens.takeDottedName();
  tokens.expect(')');
  // A standard option may also be given by its full name.
  return /^\.?google\.protobuf\.[A-Z]\w+Options\.(\w+)$/.exec(name)?.[1] ?? `(${name})`;
}

function takeValue(tokens: Tokens): EntryValue {
  const closer = tokens.skip('{') ? '}' : tokens.skip('<') ? '>' : undefined;
  if (closer === undefined) return takeLiteral(tokens);
  const entries: Entry[] = [];
  while (!tokens.skip(closer)) entries.push(tokens.nested(() => takeEntry(tokens)));
  return entries;
}

function takeEntry(tokens: Tokens): Entry {
  const { line } = tokens.next;
  const name = tokens.skip('[') ? takeBracketedName(tokens) : tokens.takeKind('word', 'the name of a field');
  tokens.skip(':');
  const values = tokens.skip('[') ? takeList(tokens) : [takeValue(tokens)];
  tokens.skip(',');
  tokens.skip(';');
  return { name, values, line };
}

function takeBracketedName(tokens: Tokens): string {
  let name = '';
  while (!tokens.skip(']')) name += tokens.take().text;
  return `(${name})`;
}

function takeList(tokens: Tokens): EntryValue[] {
  if (tokens.skip(']')) return [];
  const values = [takeValue(tokens)];
  while (tokens.skip(',')) values.push(takeValue(tokens));
  tokens.expect(']');
  return values;
}

export function isCustom({ name }: Entry): boolean {
  return name.startsWith('(');
}

/** The values that some entries seem to have, when their types are not asked. */
export function asWritten(entries: readonly Entry[]): Options {
  const valuesByName = new Map<string, EntryValue[]>();
  for (const { name, values } of entries) valuesByName.set(name, [...(valuesByName.get(name) ?? []), ...values]);
  return Object.fromEntries([...valuesByName].map(([name, values]) => [name, guess(values)]));
}

function guess(values: readonly EntryValue[]): unknown {
  const [value] = values;
  if (value !== undefined && values.every(Array.isArray)) {
    // Parts that set different fields, as `a.b = 1` and `a.c = 2` do, make one message.
    const entries = (values as Entry[][]).flat();
    const isOne = values.length === 1 || new Set(entries.map(({ name }) => name)).size === entries.length;
    if (isOne) return asWritten(entries);
  }
  if (values.length !== 1) return values.map((each) => guess([each]));
  if (typeof value !== 'string') return readable(value as Buffer);
  return value === 'true' || value === 'false' ? value === 'true' : (floatOf(value) ?? value);
}
