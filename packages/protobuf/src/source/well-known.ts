import protobuf from 'protobufjs';
import api from 'protobufjs/google/protobuf/api.json' with { type: 'json' };
import descriptor from 'protobufjs/google/protobuf/descriptor.json' with { type: 'json' };
import sourceContext from 'protobufjs/google/protobuf/source_context.json' with { type: 'json' };
import type from 'protobufjs/google/protobuf/type.json' with { type: 'json' };
import type { ParsedFile } from './parse.js';

export const DESCRIPTOR_FILE = 'google/protobuf/descriptor.proto';
const ANY_FILE = 'google/protobuf/any.proto';
const SOURCE_CONTEXT_FILE = 'google/protobuf/source_context.proto';
const TYPE_FILE = 'google/protobuf/type.proto';

interface WellKnown {
  readonly json: unknown;
  readonly imports?: readonly string[];
  /** The file's own types, where the JSON also repeats imported ones. */
  readonly declares?: readonly string[];
}

/** The files that protobufjs ships beside its code. The other well-known types are in `protobuf.common`. */
const SEPARATE_FILES = new Map<string, WellKnown>([
  [DESCRIPTOR_FILE, { json: descriptor }],
  [SOURCE_CONTEXT_FILE, { json: sourceContext }],
  [
    TYPE_FILE,
    {
      json: type,
      imports: [ANY_FILE, SOURCE_CONTEXT_FILE],
      declares: ['Type', 'Field', 'Enum', 'EnumValue', 'Option', 'Syntax'],
    },
  ],
  [
    'google/protobuf/api.proto',
    { json: api, imports: [SOURCE_CONTEXT_FILE, TYPE_FILE], declares: ['Api', 'Method', 'Mixin'] },
  ],
]);

/** The well-known file that an import names, if it names one. */
export function wellKnownFile(name: string): ParsedFile | undefined {
  if (!name.startsWith('google/protobuf/')) return undefined;
  const { json, imports = [], declares } = SEPARATE_FILES.get(name) ?? { json: protobuf.common.get(name) };
  if (json === null) return undefined;
  const root = new protobuf.Root();
  root.addJSON((json as protobuf.INamespace).nested ?? {});
  return {
    label: name,
    text: undefined,
    syntax: name === DESCRIPTOR_FILE ? 'proto2' : 'proto3',
    package: 'google.protobuf',
    imports: imports.map((imported) => ({ name: imported, modifier: undefined })),
    options: {},
    declarations: root.define('google.protobuf').nestedArray.filter((each) => declares?.includes(each.name) ?? true),
  };
}
