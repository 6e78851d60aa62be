import { checkName, isBinaryName } from './metadata-rules.js';

/** Turns values into what metadata holds, and back. */
export interface Marshaller<T, Wire extends string | Uint8Array> {
  serialize(value: T): Wire;
  parse(wire: Wire): T;
}

/** A metadata name with a type. Two keys with the same name address the same entries. */
export interface MetadataKey<T> {
  readonly name: string;
  readonly marshaller: Marshaller<T, string | Uint8Array>;
  equals(other: { readonly name: string }): boolean;
}

/** A key whose values travel as printable ASCII. */
export function textKey<T>(name: string, marshaller: Marshaller<T, string>): MetadataKey<T> {
  const key = createKey(name, marshaller);
  if (isBinaryName(key.name)) throw new TypeError(`"${key.name}" ends in -bin, so it holds bytes: use binaryKey()`);
  return key;
}

/**
 * A key whose values travel as bytes. A value is serialized only if a transport needs bytes, and
 * may otherwise reach the peer as the same object, so treat it as immutable.
 */
export function binaryKey<T>(name: string, marshaller: Marshaller<T, Uint8Array>): MetadataKey<T> {
  const key = createKey(name, marshaller);
  if (!isBinaryName(key.name)) throw new TypeError(`A binary key's name must end in -bin: use "${key.name}-bin"`);
  return key;
}

function createKey<T>(name: string, marshaller: Marshaller<T, string | Uint8Array>): MetadataKey<T> {
  const folded = checkName(name);
  return { name: folded, marshaller, equals: (other) => other.name === folded };
}
