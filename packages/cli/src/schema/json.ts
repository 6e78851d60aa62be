// Protobuf's canonical JSON, in both directions.

import { createRegistry, type DescMessage, type Registry } from '@bufbuild/protobuf';
import {
  file_google_protobuf_any,
  file_google_protobuf_duration,
  file_google_protobuf_empty,
  file_google_protobuf_field_mask,
  file_google_protobuf_struct,
  file_google_protobuf_timestamp,
  file_google_protobuf_wrappers,
} from '@bufbuild/protobuf/wkt';
import * as canonical from '@switchyard/protobuf/internal';
import type { Schema } from './schema.js';

export interface JsonStyle {
  readonly emitDefaults?: boolean | undefined;
  readonly pretty?: boolean | undefined;
}

/** How many types one message may cause to be looked up, through the `Any`s in it. */
const MAX_LOOK_UPS = 100;

/** An `Any` may hold these though no file of the server's imports them. */
const WELL_KNOWN = createRegistry(
  file_google_protobuf_any,
  file_google_protobuf_duration,
  file_google_protobuf_empty,
  file_google_protobuf_field_mask,
  file_google_protobuf_struct,
  file_google_protobuf_timestamp,
  file_google_protobuf_wrappers,
);

export function jsonToBytes(schema: Schema, type: DescMessage, text: string): Promise<Uint8Array> {
  return withPackedTypes(schema, (registry) => canonical.jsonTextToBytes(type, text, { registry }));
}

export function bytesToJson(schema: Schema, type: DescMessage, bytes: Uint8Array, style: JsonStyle): Promise<string> {
  return withPackedTypes(schema, (registry) => {
    const json = canonical.bytesToJson(type, bytes, { registry, alwaysEmitImplicit: style.emitDefaults === true });
    return JSON.stringify(json, null, style.pretty ? 2 : 0);
  });
}

/** An `Any` may hold a type that is not loaded yet. This looks up each one that `convert` misses, and tries again. */
async function withPackedTypes<T>(schema: Schema, convert: (registry: Registry) => T): Promise<T> {
  for (let lookUps = 0; ; lookUps++) {
    const { registry } = schema;
    let missed: string | undefined;
    const getMessage = (name: string): DescMessage | undefined => {
      const type = registry.getMessage(name) ?? WELL_KNOWN.getMessage(name);
      if (type === undefined) missed = name;
      return type;
    };
    try {
      return convert({ ...registry, getMessage });
    } catch (error) {
      if (missed === undefined || lookUps === MAX_LOOK_UPS) throw error;
      if ((await schema.find(missed))?.kind !== 'message') {
        throw new Error(`an Any holds a ${missed}, which is not a known message type: give its file with --proto`);
      }
    }
  }
}
