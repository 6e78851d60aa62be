// ts-proto writes its descriptors as objects in which every absent field holds its default. This undoes that.

import { jsonName } from '../names.js';
import { fileDescriptorCodec } from '../proto.js';
import { withImports } from '../schema/imports.js';
import { type FieldDescriptor, type FileDescriptor, type MessageDescriptor, messagesOf } from './descriptor-shapes.js';
import { repairDescriptors } from './repair.js';

/** The `protoMetadata` that ts-proto generates with `outputSchema=true`. */
export interface TsProtoSchema {
  readonly fileDescriptor: object;
  readonly references: Readonly<Record<string, unknown>>;
  readonly dependencies?: readonly TsProtoSchema[] | undefined;
}

/** The fields of descriptors in which zero is a value like any other. */
const NUMBERS = ['number', 'oneofIndex', 'start', 'end'];
const LABEL_REPEATED = 3;
const TYPE_MESSAGE = 11;

export function describeTsProto(root: TsProtoSchema): Uint8Array[] {
  const files = withImports([root], (schema) => schema.dependencies ?? []).map(({ fileDescriptor, references }) => {
    const file = withoutDefaults({ ...fileDescriptor, sourceCodeInfo: undefined }) as FileDescriptor;
    for (const [name, message] of messagesOf(file)) restoreFirstOneof(message, references[`.${name}`]);
    for (const extension of file.extension ?? []) extension.oneofIndex = undefined;
    return fileDescriptorCodec().encode({ ...file });
  });
  return repairDescriptors(files);
}

function withoutDefaults(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutDefaults);
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  const kept = Object.entries(value).filter(([key, each]) => Boolean(each) || NUMBERS.includes(key));
  return Object.fromEntries(kept.map(([key, each]) => [key, withoutDefaults(each)]));
}

/**
 * A `oneofIndex` of 0 stands both for the first oneof and for none. An empty message tells the scalars apart, since
 * members get no default. Message fields cannot be told apart, and are described as outside: the wire is the same.
 */
function restoreFirstOneof(message: MessageDescriptor, functions: unknown): void {
  const { field: fields = [], oneofDecl = [] } = message;
  const type = functions as { decode?(bytes: Uint8Array): Record<string, unknown> } | undefined;
  const empty = type?.decode?.(new Uint8Array()) ?? {};
  const firstIsSynthetic = fields.some((field) => field.proto3Optional && field.oneofIndex === 0);
  const isMember = ({ name, label, type, proto3Optional }: FieldDescriptor): boolean => {
    if (oneofDecl.length === 0 || firstIsSynthetic) return proto3Optional === true;
    return label !== LABEL_REPEATED && type !== TYPE_MESSAGE && (empty[jsonName(name)] ?? empty[name]) === undefined;
  };
  for (const field of [...fields, ...(message.extension ?? [])]) {
    if (field.oneofIndex === 0 && !isMember(field)) field.oneofIndex = undefined;
  }
  if (fields.some((field) => field.oneofIndex === 0)) return;
  oneofDecl.shift();
  for (const field of fields) field.oneofIndex &&= field.oneofIndex - 1;
}
