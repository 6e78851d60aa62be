import { inspect, isDeepStrictEqual } from 'node:util';
import { type Code, codeName, type Status } from '@switchyard/core';
import type { Rule } from '../rules.js';

const SHOWN_ITEMS = 6;

/** Thrown inside a case. Without a rule of its own, it counts against the case's. */
export class Mismatch extends Error {
  constructor(
    readonly expected: string,
    readonly actual: string,
    readonly rule?: Rule,
  ) {
    super(`expected ${expected}, but: ${actual}`);
  }
}

export function check(holds: unknown, expected: string, actual: string): asserts holds {
  if (!holds) throw new Mismatch(expected, actual);
}

export function same(actual: unknown, expected: unknown, what: string): void {
  if (isDeepStrictEqual(actual, expected)) return;
  if (Array.isArray(actual) && Array.isArray(expected) && Math.max(actual.length, expected.length) > SHOWN_ITEMS) {
    same(actual.length, expected.length, `the number of ${what}`);
    const index = expected.findIndex((item, i) => !isDeepStrictEqual(item, actual[i]));
    same(actual[index], expected[index], `item ${index} of ${what}`);
  }
  throw new Mismatch(`${what} to be ${show(expected)}`, `it was ${show(actual)}`);
}

export function hasCode(status: Pick<Status, 'code' | 'message'>, code: Code, who: string): void {
  check(status.code === code, `${who} to end with ${codeName(code)}`, `it ended with ${showStatus(status)}`);
}

export function matches(text: string, pattern: RegExp, what: string): void {
  check(pattern.test(text), `${what} to match ${pattern}`, `it was ${show(text)}`);
}

/** Returns what `action` throws. */
export function thrownBy(action: () => unknown, what: string): unknown {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Mismatch(`${what} to throw`, 'it returned');
}

export function showStatus({ code, message }: Pick<Status, 'code' | 'message'>): string {
  return `${codeName(code)} ${show(message)}`;
}

export function show(value: unknown): string {
  if (value instanceof Uint8Array) {
    const start = Buffer.from(value.subarray(0, 8)).toString('hex');
    return `<${value.length} bytes${start && ` ${start}`}${value.length > 8 ? '…' : ''}>`;
  }
  if (value instanceof Object && 'payload' in value) return show(value.payload);
  if (!Array.isArray(value)) return inspect(value, { breakLength: Infinity, maxStringLength: 200, depth: 3 });
  return `[${value.slice(0, SHOWN_ITEMS).map(show).join(', ')}${value.length > SHOWN_ITEMS ? `, … ${value.length} in all` : ''}]`;
}
