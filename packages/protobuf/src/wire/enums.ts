import { listSome, wrongValue } from './checks.js';
import { VARINT } from './format.js';
import type { Reader } from './reader.js';
import { type FieldType, writeInt32 } from './scalars.js';
import { type CodeVersion, checkVersion } from './version.js';
import type { Writer } from './writer.js';

/** An enum of a .proto file. */
export interface ProtoEnum<Name extends string = string> {
  /** The full name, such as `shop.State`. */
  readonly typeName: string;
  /** The number of each name. */
  readonly values: { readonly [Each in Name]: number };
  /** For generated code. */
  readonly field: EnumFieldType;
}

export interface EnumFieldType extends FieldType {
  /** Whether the value that comes next is declared. If not, it is read, and joins the message's unknown fields. */
  admits(reader: Reader, message: object): boolean;
}

export interface EnumDefinition<Name extends string> {
  /** A field of a closed enum never holds a number that is not declared. */
  readonly closed?: boolean;
  /** Values are received as numbers, in place of names. */
  readonly numbers?: boolean;
  readonly values: ProtoEnum<Name>['values'];
}

/** Thrown by a clone that cannot tell what the other end would read, and caught by its message's. */
export const NEEDS_WIRE: unique symbol = /* @__PURE__ */ Symbol();

/** Makes an enum. For generated code. */
export function defineEnum<Name extends string>(
  version: CodeVersion,
  typeName: string,
  definition: EnumDefinition<Name>,
): ProtoEnum<Name> {
  checkVersion(version, typeName);
  return { typeName, values: definition.values, field: new EnumField(typeName, definition) };
}

/** @internal */
export class EnumField implements EnumFieldType {
  readonly wireType = VARINT;
  readonly #typeName: string;
  readonly #isClosed: boolean;
  readonly #numbers: Map<unknown, number>;
  /** What the application receives for each declared number. */
  readonly #received = new Map<unknown, string | number>();

  constructor(typeName: string, { closed = false, numbers, values }: EnumDefinition<string>) {
    const entries = Object.entries(values);
    this.#typeName = typeName;
    this.#isClosed = closed;
    this.#numbers = new Map(entries);
    for (const [name, number] of entries.reverse()) this.#received.set(number, numbers ? number : name);
  }

  get fingerprint(): string {
    return JSON.stringify([this.#typeName, this.#isClosed, [...this.#received]]);
  }

  write(writer: Writer, tag: number, given: unknown, field: string, keepsZero?: boolean): void {
    if (given == null) return;
    const value = this.#check(given, field);
    if (value !== 0 || keepsZero) writeInt32(writer, tag, value);
  }

  read(reader: Reader): unknown {
    const number = reader.int32();
    return this.#received.get(number) ?? number;
  }

  clone(given: unknown, field: string): unknown {
    const number = this.#check(given, field);
    const value = this.#received.get(number);
    if (value === undefined && this.#isClosed) throw NEEDS_WIRE;
    return value ?? number;
  }

  admits(reader: Reader, message: object): boolean {
    const start = reader.position;
    const isDeclared = this.#received.has(reader.int32());
    // A value of a packed list is kept as a field of its own.
    if (isDeclared) reader.position = start;
    else reader.keepSince(start, reader.lastTag - (reader.lastTag & 7), message);
    return isDeclared;
  }

  refuses(value: unknown): boolean {
    return this.#isClosed && typeof value === 'number' && !this.#received.has(value);
  }

  #check(value: unknown, field: string): number {
    const number = typeof value === 'number' && (value | 0) === value ? value | 0 : this.#numbers.get(value);
    if (number !== undefined) return number;
    throw wrongValue(field, `a value of ${this.#typeName} (${listSome([...this.#numbers.keys()] as string[])})`, value);
  }
}
