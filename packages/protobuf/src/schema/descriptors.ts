import { jsonName, mapEntryName } from '../names.js';
import type { DefaultValue } from '../source/defaults.js';
import type { SourceFile } from '../source/graph.js';
import type { Options } from '../source/parse.js';
import { withImports } from './imports.js';
import type { EnumType, Field, FileScope, MessageType, Oneof, Range, Schema, Scope, ServiceType } from './model.js';

/** A message of descriptor.proto, ready to be encoded. */
type Descriptor = Record<string, unknown>;

/** What protobufjs makes of `max`, in enums too. */
const PARSED_MAX = 2 ** 29 - 1;
const MAX_ENUM_NUMBER = 2 ** 31 - 1;
const BYTE_ESCAPES: Readonly<Record<string, string>> = {
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '"': '"',
  "'": "'",
  '\\': '\\',
};

/** The `FileDescriptorProto`s of some files and of all that they import, each after those that it depends on. */
export function describeWithImports(schema: Schema, roots: readonly SourceFile[]): Descriptor[] {
  const files = withImports(roots, (file) => file.imports.keys());
  return files.map((file) => describeFile(file, schema.files.get(file) as FileScope));
}

function describeFile(file: SourceFile, scope: FileScope): Descriptor {
  const indicesOf = (wanted: string): number[] =>
    [...file.imports.values()].flatMap((modifier, index) => (modifier === wanted ? [index] : []));
  const isEdition = !file.syntax.startsWith('proto');
  return {
    name: file.name,
    package: file.package || undefined,
    dependency: [...file.imports.keys()].map(({ name }) => name),
    publicDependency: indicesOf('public'),
    weakDependency: indicesOf('weak'),
    messageType: scope.messages.map(describeMessage),
    ...describeScope(scope),
    service: scope.services.map(describeService),
    options: describeOptions(file.options),
    syntax: isEdition ? 'editions' : file.syntax === 'proto2' ? undefined : file.syntax,
    edition: isEdition ? `EDITION_${file.syntax}` : undefined,
  };
}

function describeScope({ enums, extensions }: Scope): Descriptor {
  return { enumType: enums.map(describeEnum), extension: extensions.map((field) => describeField(field, [])) };
}

function describeMessage(type: MessageType): Descriptor {
  const fields = type.fields.filter(({ extendee }) => extendee === undefined);
  const oneofs = type.oneofs.toSorted((a, b) => Number(a.isSynthetic) - Number(b.isSynthetic));
  const halfOpen = ([start, last]: Range): Descriptor => ({ start, end: last + 1 });
  return {
    name: type.name,
    field: fields.map((field) => describeField(field, oneofs)),
    nestedType: [...type.messages.map(describeMessage), ...fields.filter(({ mapKey }) => mapKey).map(describeMapEntry)],
    ...describeScope(type),
    oneofDecl: oneofs.map(({ name, options }) => ({ name, options: describeOptions(options) })),
    extensionRange: type.extensionRanges.map(halfOpen),
    ...describeReserved(type.reserved, halfOpen),
    options: describeOptions(type.options),
  };
}

function describeField(field: Field, oneofs: readonly Oneof[]): Descriptor {
  const { default: _, json_name: customJsonName, ...options } = field.options;
  // Editions say these two things with features.
  const isProto2 = field.file.syntax === 'proto2';
  const label =
    field.isRepeated || field.mapKey ? 'REPEATED' : isProto2 && field.presence === 'required' ? 'REQUIRED' : 'OPTIONAL';
  return {
    name: field.name,
    number: field.number,
    label: `LABEL_${label}`,
    ...describeType(field.type),
    ...(isProto2 && field.isGroup && { type: 'TYPE_GROUP' }),
    ...(field.mapKey && {
      type: 'TYPE_MESSAGE',
      typeName: `.${field.fullName.slice(0, -field.name.length)}${mapEntryName(field.name)}`,
    }),
    extendee: field.extendee && `.${field.extendee.fullName}`,
    defaultValue: field.defaultValue === undefined ? undefined : describeDefault(field.defaultValue),
    oneofIndex: field.oneof && oneofs.indexOf(field.oneof),
    jsonName: customJsonName ?? jsonName(field.name),
    options: describeOptions(options),
    proto3Optional: field.isProto3Optional || undefined,
  };
}

function describeType(type: Field['type']): Descriptor {
  return typeof type === 'string'
    ? { type: `TYPE_${type.toUpperCase()}` }
    : { type: `TYPE_${type.kind.toUpperCase()}`, typeName: `.${type.fullName}` };
}

function describeMapEntry(field: Field): Descriptor {
  const part = (name: string, number: number, type: Field['type']): Descriptor => ({
    name,
    number,
    label: 'LABEL_OPTIONAL',
    ...describeType(type),
    jsonName: name,
    options: describeOptions({ features: field.options.features }),
  });
  return {
    name: mapEntryName(field.name),
    field: [part('key', 1, field.mapKey ?? 'string'), part('value', 2, field.type)],
    options: { mapEntry: true },
  };
}

function describeDefault(value: DefaultValue): string {
  if (typeof value === 'number')
    return Object.is(value, -0) ? '-0' : String(value).replace('Infinity', 'inf').toLowerCase();
  if (typeof value !== 'object') return String(value);
  return value
    .toString('latin1')
    .replace(/[^ -~]|["'\\]/g, (byte) => `\\${BYTE_ESCAPES[byte] ?? byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
}

function describeEnum(type: EnumType): Descriptor {
  return {
    name: type.name,
    value: type.values.map(({ name, number, options }) => ({ name, number, options: describeOptions(options) })),
    ...describeReserved(type.reserved, ([start, end]) => ({ start, end: end === PARSED_MAX ? MAX_ENUM_NUMBER : end })),
    options: describeOptions(type.options),
  };
}

function describeReserved(reserved: MessageType['reserved'], describeRange: (range: Range) => Descriptor): Descriptor {
  return {
    reservedRange: reserved.filter((each) => typeof each !== 'string').map(describeRange),
    reservedName: reserved.filter((each) => typeof each === 'string'),
  };
}

function describeService({ name, methods, options }: ServiceType): Descriptor {
  return {
    name,
    method: methods.map((method) => ({
      name: method.name,
      inputType: `.${method.request.fullName}`,
      outputType: `.${method.response.fullName}`,
      clientStreaming: method.requestStream || undefined,
      serverStreaming: method.responseStream || undefined,
      options: describeOptions(method.options),
    })),
    options: describeOptions(options),
  };
}

/** Keeps the standard options that hold one value, and the features. */
function describeOptions(options: Options): Descriptor | undefined {
  const described = Object.entries(options).flatMap(([name, value]): [string, unknown][] => {
    if (name === 'features' && value !== undefined) return [[name, describeOptions(value as Options)]];
    const isKept = !name.startsWith('(') && name !== 'targets' && value !== undefined && typeof value !== 'object';
    return isKept ? [[jsonName(name), value]] : [];
  });
  return described.length === 0 ? undefined : Object.fromEntries(described);
}
