// Protobuf's canonical JSON. It is an entry of its own, so that other programs do not load @bufbuild/protobuf.

import * as es from '@bufbuild/protobuf';
import { hasCustomJsonRepresentation } from '@bufbuild/protobuf/wkt';
import { bytesToJson, jsonToBytes, registryFrom } from './json/convert.js';
import type { ProtoMessage } from './wire/message-codec.js';
import { type JsonValue, typeNameOf } from './wire/well-known.js';

type AnyType = ProtoMessage<never, unknown>;

/** What both directions can be told. */
export interface JsonOptions {
  /** Types that an `Any` may hold, besides those of the message's own file and its imports. */
  readonly types?: readonly AnyType[] | undefined;
}

/** How `toJson` writes. */
export interface ToJsonOptions extends JsonOptions {
  /** Also writes the fields without presence that hold their zero. Default: false. */
  readonly emitDefaults?: boolean | undefined;
}

/** How `fromJson` reads. */
export interface FromJsonOptions extends JsonOptions {
  /** Passes over keys and enum names that are not declared, in place of refusing them. Default: false. */
  readonly ignoreUnknownFields?: boolean | undefined;
}

const registries = new WeakMap<AnyType, es.Registry>();

/**
 * A message in protobuf's canonical JSON, ready for `JSON.stringify`.
 *
 * @example
 * console.log(JSON.stringify(toJson(Order, { id: 7, item: 'tea' })));
 */
export function toJson<Input>(
  type: ProtoMessage<Input, unknown>,
  message: NoInfer<Input>,
  { types, emitDefaults = false }: ToJsonOptions = {},
): JsonValue {
  const { schema, registry } = lookUp(type, types, 'toJson');
  return bytesToJson(schema, type.encode(message), { registry, alwaysEmitImplicit: emitDefaults });
}

/**
 * The message for a value in protobuf's canonical JSON, as `JSON.parse` gives it.
 *
 * @example
 * const order = fromJson(Order, JSON.parse('{ "id": 7 }'));
 */
export function fromJson<Output>(
  type: ProtoMessage<never, Output>,
  json: unknown,
  { types, ignoreUnknownFields = false }: FromJsonOptions = {},
): Output {
  const { schema, registry } = lookUp(type, types, 'fromJson');
  if (typeof json === 'string' && /^\s*\{/.test(json) && !hasCustomJsonRepresentation(schema)) {
    throw new Error(`cannot decode message ${schema.typeName} from JSON: this is text; pass JSON.parse(text)`);
  }
  return type.decode(jsonToBytes(schema, json as es.JsonValue, { registry, ignoreUnknownFields }));
}

function lookUp(
  type: AnyType,
  others: readonly AnyType[] = [],
  caller: string,
): { schema: es.DescMessage; registry: es.Registry } {
  const name = typeNameOf(type, caller);
  const own = registryOf(type);
  const schema = own.getMessage(name);
  if (schema === undefined)
    throw new Error(`${caller}() needs the descriptor of ${name}, which browsers are not given`);
  return { schema, registry: others.length === 0 ? own : es.createRegistry(...others.map(registryOf), own) };
}

function registryOf(type: AnyType): es.Registry {
  let registry = registries.get(type);
  if (registry === undefined) {
    registry = registryFrom(type.descriptors());
    registries.set(type, registry);
  }
  return registry;
}
