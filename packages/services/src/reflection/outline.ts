import type { Codec } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import { once } from '../definition.js';

/** What a `FileDescriptorProto` declares, by full names. */
export interface Outline {
  readonly descriptor: Uint8Array;
  readonly name: string;
  readonly imports: readonly string[];
  /** For each top-level declaration, by its short name: its own symbol and all those inside it. */
  readonly declarations: ReadonlyMap<string, readonly string[]>;
  readonly extensions: readonly { readonly extendee: string; readonly number: number }[];
}

// Two views of descriptor.proto. `File` has only the names. `Envelope` has every field, with the nested
// messages left as bytes, so that custom options survive when a file is revised.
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

const DECLARATION_FIELDS = ['messages', 'enums', 'services', 'extensions'] as const;

type Envelope = Partial<Record<(typeof DECLARATION_FIELDS)[number], Uint8Array[]>> & {
  name: string;
  imports: string[];
  publicImports?: number[];
  sourceInfo?: Uint8Array | undefined;
};

const views = /* @__PURE__ */ once(() => ({
  file: parseProto(SOURCE).message('File') as unknown as Codec<File>,
  named: parseProto(SOURCE).message('Named') as unknown as Codec<Named>,
  envelope: parseProto(SOURCE, { defaults: false }).message('Envelope') as unknown as Codec<Envelope>,
}));

export function outlineOf(descriptor: Uint8Array): Outline {
  const file = views().file.decode(descriptor);
  const extensions: Outline['extensions'][number][] = [];
  const declarationsIn = (prefix: string, scope: Scope, services: readonly Group[]): [string, string[]][] => {
    const entry = (name: string, inside: string[]): [string, string[]] => [name, [prefix + name, ...inside]];
    const qualify = (within: string, members: readonly Named[]): string[] => members.map(({ name }) => within + name);
    for (const { extendee, number } of scope.extensions) extensions.push({ extendee: withoutDot(extendee), number });
    return [
      ...scope.messages.map((message) => {
        const within = `${prefix}${message.name}.`;
        const nested = declarationsIn(within, message, []).flatMap(([, symbols]) => symbols);
        return entry(message.name, [...qualify(within, [...message.fields, ...message.oneofs]), ...nested]);
      }),
      // The values of an enum belong to the scope around it.
      ...scope.enums.map(({ name, members }) => entry(name, qualify(prefix, members))),
      ...services.map(({ name, members }) => entry(name, qualify(`${prefix}${name}.`, members))),
      ...scope.extensions.map(({ name }) => entry(name, [])),
    ];
  };
  const declarations = new Map(declarationsIn(file.package && `${file.package}.`, file, file.services));
  return { descriptor, name: file.name, imports: file.imports, declarations, extensions };
}

export interface Revision {
  readonly name: string;
  /** New names for the file's imports, in their order. */
  readonly imports: readonly string[];
  /** Top-level declarations to leave out, each with the file to get it from instead. */
  readonly moved: ReadonlyMap<string, string>;
}

export function revise(descriptor: Uint8Array, { name, imports, moved }: Revision): Uint8Array {
  const { envelope, named } = views();
  const homes = [...moved.values()];
  // Comments are tied to declarations by position, so they would no longer fit.
  const file = {
    ...envelope.decode(descriptor),
    name,
    imports: [...new Set([...imports, ...homes])],
    sourceInfo: undefined,
  };
  for (const field of DECLARATION_FIELDS)
    file[field] = file[field]?.filter((each) => !moved.has(named.decode(each).name));
  // Public, so that the files that import this one still see what has moved.
  file.publicImports = [
    ...new Set([...(file.publicImports ?? []), ...homes.map((home) => file.imports.indexOf(home))]),
  ];
  return envelope.encode(file);
}

export function withoutDot(symbol: string): string {
  return symbol.startsWith('.') ? symbol.slice(1) : symbol;
}
