import { jsonName, mapEntryName, qualify } from '../names.js';
import { fileDescriptorCodec } from '../proto.js';
import { withImports } from '../schema/imports.js';
import { type FieldDescriptor, type FileDescriptor, type MessageDescriptor, messagesOf } from './descriptor-shapes.js';

/** The file that declares each type, by the type's full name. */
type Homes = ReadonlyMap<string, FileDescriptor>;

/**
 * Turns serialized `FileDescriptorProto`s into ones that strict tools accept, each after those that it depends on.
 * Those of protobufjs, and so of most grpc-js servers, have no imports and no JSON names, give type names without
 * their scope, misname the entries of maps, and call every file proto3. Custom options are dropped.
 */
export function repairDescriptors(descriptors: readonly Uint8Array[]): Uint8Array[] {
  const codec = fileDescriptorCodec();
  const files = descriptors.map((bytes) => codec.decode(bytes) as unknown as FileDescriptor);
  for (const file of files) {
    for (const [, message] of messagesOf(file)) repairMessage(message);
    if (file.syntax === 'proto3' && needsProto2(file)) file.syntax = undefined;
  }
  const homes: Homes = new Map(files.flatMap((file) => typeNamesOf(file).map((name) => [name, file] as const)));
  const imports = new Map(files.map((file) => [file, resolveNames(file, homes)]));
  const importsOf = (file: FileDescriptor): FileDescriptor[] => imports.get(file) ?? [];
  return withImports(files, importsOf).map((file) =>
    codec.encode({
      ...file,
      dependency: importsOf(file).map(({ name }) => name),
      publicDependency: [],
      weakDependency: [],
    }),
  );
}

function repairMessage(message: MessageDescriptor): void {
  // protobufjs includes the end of a range, so that a range of one number looks empty.
  for (const range of [...(message.extensionRange ?? []), ...(message.reservedRange ?? [])]) {
    if (range.end === range.start) range.end++;
  }
  // protobufjs repeats each extension in the type that it extends, under its full name.
  message.field = message.field?.filter(({ name }) => !name.startsWith('.')) ?? [];
  for (const field of message.field) {
    const entry = message.nestedType?.find(({ name, options }) => options?.mapEntry && name === field.typeName);
    if (entry === undefined) continue;
    entry.name = mapEntryName(field.name);
    field.typeName = entry.name;
  }
}

function needsProto2(file: FileDescriptor): boolean {
  const messages = messagesOf(file).map(([, message]) => message);
  const enums = [file, ...messages].flatMap((scope) => scope.enumType ?? []);
  const fields = messages.flatMap((message) => message.field ?? []);
  return (
    messages.some((message) => message.extensionRange !== undefined) ||
    enums.some(({ value }) => (value?.[0]?.number ?? 0) !== 0) ||
    fields.some((field) => field.defaultValue !== undefined || field.type === 'TYPE_GROUP')
  );
}

function scopesOf(file: FileDescriptor): [name: string, scope: MessageDescriptor][] {
  return [[file.package ?? '', file], ...messagesOf(file)];
}

function typeNamesOf(file: FileDescriptor): string[] {
  const enums = scopesOf(file).flatMap(([name, { enumType = [] }]) => enumType.map((each) => qualify(name, each.name)));
  return [...messagesOf(file).map(([name]) => name), ...enums];
}

/** Makes the file's type names absolute, and returns the other files in which they were found. */
function resolveNames(file: FileDescriptor, homes: Homes): FileDescriptor[] {
  const used = new Set<FileDescriptor>();
  const resolve = (name: string, scope: string): string => {
    const fullName = candidatesFor(name, scope).find((each) => homes.has(each));
    if (fullName === undefined) return name;
    used.add(homes.get(fullName) as FileDescriptor);
    return `.${fullName}`;
  };
  for (const [scope, { field = [], extension = [] }] of scopesOf(file)) {
    for (const each of [...field, ...extension]) repairField(each, (name) => resolve(name, scope));
  }
  for (const method of file.service?.flatMap((service) => service.method ?? []) ?? []) {
    method.inputType &&= resolve(method.inputType, file.package ?? '');
    method.outputType &&= resolve(method.outputType, file.package ?? '');
  }
  used.delete(file);
  return [...used];
}

function repairField(field: FieldDescriptor, resolve: (name: string) => string): void {
  field.typeName &&= resolve(field.typeName);
  field.extendee &&= resolve(field.extendee);
  field.jsonName ??= jsonName(field.name);
  if (field.options !== undefined && field.label !== 'LABEL_REPEATED') field.options.packed = undefined;
}

function candidatesFor(name: string, scope: string): string[] {
  if (name.startsWith('.')) return [name.slice(1)];
  const steps = scope.split('.');
  return [...steps.map((_, dropped) => qualify(steps.slice(0, steps.length - dropped).join('.'), name)), name];
}
