// The files that protoc has built in. Those that protobufjs has as JSON are printed, to be parsed like any other.

import type { IEnum, IField, IMapField, INamespace, IType } from 'protobufjs';
import { snakeCase } from '../names.js';
import { loadBundledFiles } from './bundled-files.cjs';
import { LANGUAGE_FILES } from './language-files.js';
import { loadProtobufjs } from './protobufjs.cjs';

const FOLDER = 'google/protobuf/';
export const DESCRIPTOR_FILE = `${FOLDER}descriptor.proto`;

interface WellKnown {
  readonly imports?: readonly string[];
  /** The file's own types, where the JSON also repeats imported ones. */
  readonly declares?: readonly string[];
  readonly isProto2?: boolean;
}

const PLUGIN = 'compiler/plugin.proto';
const FILES = new Map<string, WellKnown>([
  ['any.proto', {}],
  ['api.proto', { imports: ['source_context.proto', 'type.proto'], declares: ['Api', 'Method', 'Mixin'] }],
  [PLUGIN, { imports: ['descriptor.proto'], isProto2: true }],
  ['descriptor.proto', { isProto2: true }],
  ['duration.proto', {}],
  ['empty.proto', {}],
  ['field_mask.proto', {}],
  ['source_context.proto', {}],
  ['struct.proto', {}],
  ['timestamp.proto', {}],
  [
    'type.proto',
    {
      imports: ['any.proto', 'source_context.proto'],
      declares: ['Type', 'Field', 'Enum', 'EnumValue', 'Option', 'Syntax'],
    },
  ],
  ['wrappers.proto', {}],
]);

/** The options in the JSON that bear on what is sent or described. */
const KEPT_OPTIONS = ['default', 'packed', 'deprecated', 'retention'];

/** What protoc's files have gained since the JSON was made, by the name of the type. */
const LATER_FIELDS: Readonly<Record<string, IType['fields']>> = {
  Api: { edition: { type: 'string', id: 8 } },
  Enum: { edition: { type: 'string', id: 6 } },
  FeatureSupport: { removalError: { type: 'string', id: 5 } },
  Method: { edition: { type: 'string', id: 8 } },
  Type: { edition: { type: 'string', id: 7 } },
};
const LATER_VALUES: Readonly<Record<string, IEnum['values']>> = {
  Edition: { EDITION_UNSTABLE: 9999 },
  Syntax: { SYNTAX_EDITIONS: 2 },
};

export function isWellKnown(name: string): boolean {
  const path = pathOf(name);
  return FILES.has(path) || LANGUAGE_FILES.has(path);
}

/** Tells a copy of a well-known file from another file whose path merely ends in the same way. */
export function isWellKnownPackage(name = ''): boolean {
  return ['google.protobuf.', 'pb.'].some((start) => `${name}.`.startsWith(start));
}

/** Whether proto-loader has the file built in, and so gives its fields the same keys whatever `keepCase` says. */
export function hasFixedKeys(name: string): boolean {
  return FILES.has(pathOf(name)) && pathOf(name) !== PLUGIN;
}

export function wellKnownText(name: string): string | undefined {
  const path = pathOf(name);
  const file = FILES.get(path);
  if (file === undefined) return LANGUAGE_FILES.get(path);
  const { imports = [], declares, isProto2 = false } = file;
  const steps = `${FOLDER}${path}`.split('/').slice(0, -1);
  const json = (loadProtobufjs().common.get(name) ?? loadBundledFiles()[path]) as INamespace;
  const { nested = {} } = steps.reduce((scope, step) => scope.nested?.[step] as INamespace, json);
  const types = Object.entries(nested).filter(([type]) => declares?.includes(type) ?? true);
  return [
    `syntax = "proto${isProto2 ? 2 : 3}"; package ${steps.join('.')};`,
    ...imports.map((each) => `import "${FOLDER}${each}";`),
    ...types.map(([type, declared]) => printType(type, declared, isProto2)),
  ].join('\n');
}

function pathOf(name: string): string {
  return name.startsWith(FOLDER) ? name.slice(FOLDER.length) : '';
}

function printType(name: string, json: object, isProto2: boolean): string {
  if ('values' in json) {
    const values = Object.entries({ ...(json as IEnum).values, ...LATER_VALUES[name] }).map(
      ([value, number]) => `${value} = ${number};`,
    );
    return `enum ${name} { ${values.join(' ')} }`;
  }
  const { oneofs = {}, nested = {}, extensions = [] } = json as IType;
  const fields = { ...(json as IType).fields, ...LATER_FIELDS[name] };
  const members = Object.values(oneofs).flatMap(({ oneof }) => oneof);
  const print = (keys: string[]): string =>
    keys.map((key) => printField(key, fields[key] as IField, isProto2)).join(' ');
  return `message ${name} {
    ${print(Object.keys(fields).filter((key) => !members.includes(key)))}
    ${Object.entries(oneofs)
      .map(([key, { oneof }]) => `oneof ${key} { ${print(oneof)} }`)
      .join(' ')}
    ${Object.entries(nested)
      .map(([type, declared]) => printType(type, declared, isProto2))
      .join(' ')}
    ${extensions.map(([first, last]) => `extensions ${first} to ${last};`).join(' ')}
  }`;
}

function printField(key: string, field: IField, isProto2: boolean): string {
  const { keyType, type, id, rule = isProto2 ? 'optional' : '', options = {} } = field as IMapField;
  const kept = KEPT_OPTIONS.filter((option) => option in options).map((option) => `${option} = ${options[option]}`);
  const brackets = kept.length === 0 ? '' : `[${kept.join(', ')}]`;
  return `${rule} ${keyType ? `map<${keyType}, ${type}>` : type} ${snakeCase(key)} = ${id} ${brackets};`;
}
