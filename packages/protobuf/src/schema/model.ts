import type { DefaultValue } from '../source/defaults.js';
import type { SourceFile } from '../source/graph.js';

export const MAX_FIELD_NUMBER = 2 ** 29 - 1;
export const MAX_INT32 = 2 ** 31 - 1;

export type Options = Readonly<Record<string, unknown>>;

export type ScalarName =
  `${'int' | 'uint' | 'sint' | 'fixed' | 'sfixed'}${32 | 64}` | 'double' | 'float' | 'bool' | 'string' | 'bytes';

/** Both ends are included. */
export type Range = readonly [first: number, last: number];

/** What the source says about a declaration or an enum's value. */
export interface Annotated {
  readonly name: string;
  /** The comment above it, or else the one after it, without its markers. */
  readonly comment: string | undefined;
  readonly isDeprecated: boolean;
  /** By their declared names. Only a method's include custom options, as in `(google.api.http)`. */
  readonly options: Options;
}

export interface Declaration extends Annotated {
  /** With the package and the enclosing messages, and no leading dot. */
  readonly fullName: string;
  readonly file: SourceFile;
}

/** What a file or a message declares. */
export interface Scope {
  readonly messages: MessageType[];
  readonly enums: EnumType[];
  readonly extensions: Field[];
}

export interface FileScope extends Scope {
  readonly services: ServiceType[];
}

export interface MessageType extends Declaration, Scope {
  readonly kind: 'message';
  /** Its own fields in the order written, and the extensions of it that were loaded. */
  readonly fields: Field[];
  readonly oneofs: Oneof[];
  readonly extensionRanges: readonly Range[];
  readonly reserved: readonly (Range | string)[];
}

export interface Field extends Declaration {
  /** The property that holds it in a message object. */
  readonly key: string;
  readonly jsonName: string;
  readonly number: number;
  /** For a map, the type of its values. */
  readonly type: ScalarName | EnumType | MessageType;
  readonly mapKey: ScalarName | undefined;
  readonly isRepeated: boolean;
  /** Whether it would be packed if its type allowed that. */
  readonly prefersPacked: boolean;
  /** Whether a message value ends with a tag in place of starting with a length. */
  readonly isGroup: boolean;
  /** An implicit field is not sent while it holds its type's zero. */
  readonly presence: 'implicit' | 'explicit' | 'required';
  readonly verifiesUtf8: boolean;
  readonly isProto3Optional: boolean;
  readonly oneof: Oneof | undefined;
  readonly defaultValue: DefaultValue | undefined;
  readonly extendee: MessageType | undefined;
}

export interface Oneof extends Declaration {
  readonly key: string;
  /** Made for a proto3 `optional` field. */
  readonly isSynthetic: boolean;
}

export interface EnumType extends Declaration {
  readonly kind: 'enum';
  /** A closed enum's field never holds a number that is not declared. */
  readonly isClosed: boolean;
  readonly values: readonly EnumValue[];
  readonly reserved: readonly (Range | string)[];
}

export interface EnumValue extends Annotated {
  readonly number: number;
}

export interface ServiceType extends Declaration {
  readonly kind: 'service';
  readonly methods: MethodType[];
}

export interface MethodType extends Declaration {
  readonly request: MessageType;
  readonly response: MessageType;
  readonly requestStream: boolean;
  readonly responseStream: boolean;
  readonly idempotency: 'NO_SIDE_EFFECTS' | 'IDEMPOTENT' | undefined;
}

/** Files with every name resolved. */
export interface Schema {
  readonly files: ReadonlyMap<SourceFile, FileScope>;
  readonly types: ReadonlyMap<string, MessageType | EnumType | ServiceType>;
  readonly extensions: ReadonlyMap<string, Field>;
}

export function isMessage(type: Field['type']): type is MessageType {
  return typeof type !== 'string' && type.kind === 'message';
}
