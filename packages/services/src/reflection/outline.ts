import type { Codec } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import { once } from '../definition.js';

/** What a `FileDescriptorProto` declares, by full names. */
export interface Outline {
  readonly name: string;
  readonly imports: readonly string[];
  readonly symbols: readonly string[];
  readonly extensions: readonly { readonly extendee: string; readonly number: number }[];
}

// Two views of descriptor.proto. `File` has only the names. `Envelope` has every field, with the nested
// messages left as bytes, so that custom options survive when a file is renamed.
const SOURCE = `
syntax = "proto3";

message File {
  string name = 1; string package = 2; repeated string imports = 3;
  repeated Message messages = 4; repeated Group enums = 5; repeated Group services = 6; repeated Field extensions = 7;
}
message Message {
  string name = 1; repeated Named fields = 2; repeated Message messages = 3; repeated Group enums = 4;
  repeated Field extensions = 6; repeated Named oneofs = 8;
}
message Group { string name = 1; repeated Named members = 2; }
message Field { string name = 1; string extendee = 2; int32 number = 3; }
message Named { string name = 1; }

message Envelope {
  string name = 1; string package = 2; repeated string imports = 3;
  repeated bytes messages = 4; repeated bytes enums = 5; repeated bytes services = 6; repeated bytes extensions = 7;
  bytes options = 8; bytes source_info = 9; repeated int32 public_imports = 10; repeated int32 weak_imports = 11;
  string syntax = 12; int32 edition = 14; repeated string option_imports = 15;
}
`;

interface Named {
  readonly name: string;
}

interface Group extends Named {
  readonly members: readonly Named[];
}

interface Scope extends Named {
  readonly messages: readonly (Scope & { readonly fields: readonly Named[]; readonly oneofs: readonly Named[] })[];
  readonly enums: readonly Group[];
  readonly extensions: readonly (Named & Outline['extensions'][number])[];
}

interface File extends Scope {
  readonly package: string;
  readonly imports: readonly string[];
  readonly services: readonly Group[];
}

const views = /* @__PURE__ */ once(() => ({
  file: parseProto(SOURCE).message('File') as unknown as Codec<File>,
  envelope: parseProto(SOURCE, { defaults: false }).message('Envelope'),
}));

export function outlineOf(descriptor: Uint8Array): Outline {
  const file = views().file.decode(descriptor);
  const symbols: string[] = [];
  const extensions: Outline['extensions'][number][] = [];
  const declare = (prefix: string, declarations: readonly Named[]): void => {
    for (const { name } of declarations) symbols.push(prefix + name);
  };
  const visit = (prefix: string, scope: Scope): void => {
    declare(prefix, [...scope.messages, ...scope.enums, ...scope.extensions]);
    // The values of an enum belong to the scope around it.
    for (const { members } of scope.enums) declare(prefix, members);
    for (const { extendee, number } of scope.extensions) extensions.push({ extendee: withoutDot(extendee), number });
    for (const message of scope.messages) {
      declare(`${prefix}${message.name}.`, [...message.fields, ...message.oneofs]);
      visit(`${prefix}${message.name}.`, message);
    }
  };
  const prefix = file.package && `${file.package}.`;
  visit(prefix, file);
  declare(prefix, file.services);
  for (const { name, members } of file.services) declare(`${prefix}${name}.`, members);
  return { name: file.name, imports: file.imports, symbols, extensions };
}

/** The same descriptor under another name, or with its imports under other names. */
export function relabel(descriptor: Uint8Array, name: string, imports: readonly string[]): Uint8Array {
  const { envelope } = views();
  return envelope.encode({ ...envelope.decode(descriptor), name, imports });
}

export function withoutDot(symbol: string): string {
  return symbol.startsWith('.') ? symbol.slice(1) : symbol;
}
