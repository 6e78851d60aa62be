// Protobuf's canonical JSON, in both directions.

import {
  type DescMessage,
  fromBinary,
  fromJsonString,
  type Registry,
  toBinary,
  toJsonString,
} from '@bufbuild/protobuf';
import type { Schema } from './schema.js';

export interface JsonStyle {
  readonly emitDefaults?: boolean | undefined;
  readonly pretty?: boolean | undefined;
}

/** How many types one message may cause to be looked up, through the `Any`s in it. */
const MAX_LOOK_UPS = 100;

export function jsonToBytes(schema: Schema, type: DescMessage, text: string): Promise<Uint8Array> {
  const exact = quoteLongIntegers(text);
  return withPackedTypes(schema, (registry) => toBinary(type, fromJsonString(type, exact, { registry })));
}

export function bytesToJson(schema: Schema, type: DescMessage, bytes: Uint8Array, style: JsonStyle): Promise<string> {
  const message = fromBinary(type, bytes);
  const options = { alwaysEmitImplicit: style.emitDefaults === true, prettySpaces: style.pretty ? 2 : 0 };
  return withPackedTypes(schema, (registry) => toJsonString(type, message, { ...options, registry }));
}

/** JSON.parse would round a 64-bit integer that is written bare. In quotes, it keeps every digit. */
function quoteLongIntegers(text: string): string {
  if (!/\d{16}/.test(text)) return text;
  let isInString = false;
  return text.replace(/\\.|"|[-+.\deE]+/g, (token) => {
    if (token === '"') isInString = !isInString;
    const isRounded = !isInString && /^-?[1-9]\d{15,19}$/.test(token) && BigInt(token) !== BigInt(Number(token));
    return isRounded ? `"${token}"` : token;
  });
}

/** An `Any` may hold a type that is not loaded yet. This looks up each one that `convert` misses, and tries again. */
async function withPackedTypes<T>(schema: Schema, convert: (registry: Registry) => T): Promise<T> {
  for (let lookUps = 0; ; lookUps++) {
    const { registry } = schema;
    let missed: string | undefined;
    const getMessage = (name: string): DescMessage | undefined => {
      const type = registry.getMessage(name);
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
