// A plugin in JavaScript has no compiler to check what it passes on, and a slip would show only far from its cause.
import type { Metadata } from '../values/metadata.js';

/** `call` is the method with its parameter, such as `receiveCredit(credit)`. */
export function wrongArgument(call: string, expected: string, value: unknown): TypeError {
  const found = value instanceof Object ? `an instance of ${value.constructor?.name}` : typeof value;
  return new TypeError(`${call} takes ${expected}, but was given ${value === null ? 'null' : found}`);
}

/** By its shape, which is quicker than asking whether it comes from some copy of the library. */
export function checkMetadata(call: string, value: Metadata): void {
  if (typeof value?.getAll !== 'function')
    throw wrongArgument(call, 'a Metadata, as from Metadata.received(fields)', value);
}
