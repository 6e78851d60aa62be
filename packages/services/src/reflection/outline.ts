import { Envelope, File, type Group, Named } from '../generated/outline.js';

/** What a `FileDescriptorProto` declares, by full names. */
export interface Outline {
  readonly descriptor: Uint8Array;
  readonly name: string;
  readonly imports: readonly string[];
  /** For each top-level declaration, by its short name: its own symbol and all those inside it. */
  readonly declarations: ReadonlyMap<string, readonly string[]>;
  readonly extensions: readonly { readonly extendee: string; readonly number: number }[];
}

type Scope = Pick<File, 'messages' | 'enums' | 'extensions'>;

const DECLARATION_FIELDS = ['messages', 'enums', 'services', 'extensions'] as const;

export function outlineOf(descriptor: Uint8Array): Outline {
  const file = File.decode(descriptor);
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
  const homes = [...moved.values()];
  // Comments are tied to declarations by position, so they would no longer fit.
  const file = {
    ...Envelope.decode(descriptor),
    name,
    imports: [...new Set([...imports, ...homes])],
    sourceInfo: undefined,
  };
  for (const field of DECLARATION_FIELDS)
    file[field] = file[field].filter((each) => !moved.has(Named.decode(each).name));
  // Public, so that the files that import this one still see what has moved.
  file.publicImports = [...new Set([...file.publicImports, ...homes.map((home) => file.imports.indexOf(home))])];
  return Envelope.encode(file);
}

export function withoutDot(symbol: string): string {
  return symbol.startsWith('.') ? symbol.slice(1) : symbol;
}
