// Between encoded messages and protobuf's canonical JSON, for `toJson`, the command line and the web transport.

import * as es from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { amend } from './amend.js';
import { withoutMisfits } from './misfits.js';
import { quoteLongNumbers, refuseRepeatedKeys } from './text.js';

interface WriteOptions {
  readonly registry: es.Registry;
  readonly alwaysEmitImplicit?: boolean;
}

interface ReadOptions {
  readonly registry: es.Registry;
  readonly ignoreUnknownFields?: boolean;
}

/** @internal Each serialized `FileDescriptorProto` must come after those that it imports. */
export function registryFrom(descriptors: readonly Uint8Array[]): es.Registry {
  const file = descriptors.map((bytes) => es.fromBinary(FileDescriptorProtoSchema, bytes));
  return es.createFileRegistry(es.create(FileDescriptorSetSchema, { file }));
}

/** @internal */
export function bytesToJson(type: es.DescMessage, bytes: Uint8Array, options: WriteOptions): es.JsonValue {
  return es.toJson(type, es.fromBinary(type, withoutMisfits(type, bytes, options.registry)), options);
}

/** @internal `exact` is as `amend` takes it. */
export function jsonToBytes(type: es.DescMessage, json: es.JsonValue, options: ReadOptions, exact = json): Uint8Array {
  return es.toBinary(type, es.fromJson(type, amend(type, json, exact, options.registry), options));
}

/** @internal Unlike `JSON.parse`, this refuses a key that is given twice, and rounds no 64-bit integer. */
export function jsonTextToBytes(type: es.DescMessage, text: string, options: ReadOptions): Uint8Array {
  let json: es.JsonValue;
  try {
    json = JSON.parse(text);
    refuseRepeatedKeys(text);
  } catch (cause) {
    throw new Error(`cannot decode message ${type.typeName} from JSON: ${(cause as Error).message}`, { cause });
  }
  const quoted = quoteLongNumbers(text);
  return jsonToBytes(type, json, options, quoted === text ? json : JSON.parse(quoted));
}
