// Protobuf's canonical JSON for any service that has descriptors. A message passes through its binary form, so
// handlers see the very objects that the method's own codec makes.
import type * as es from '@bufbuild/protobuf';
import { Code, type Codec, type Method, type MethodCodecs, type Service, StatusError } from '@switchyard/core';
import { decodeText, encodeUtf8, messageOf, warn } from '@switchyard/core/internal';
import { bytesToJson, jsonTextToBytes, registryFrom } from '@switchyard/protobuf/internal';

const MAX_PROBLEM_LENGTH = 500;

const utf8 = new TextDecoder('utf-8', { fatal: true });
const registries = new WeakMap<Service, es.Registry | undefined>();
const derived = new WeakMap<Method, MethodCodecs | undefined>();

/** Nothing if the service's descriptors do not tell of the method. */
export function jsonCodecsOf(method: Method, service: Service): MethodCodecs | undefined {
  if (!derived.has(method)) derived.set(method, derive(method, service));
  return derived.get(method);
}

function derive({ path, requestCodec, responseCodec }: Method, service: Service): MethodCodecs | undefined {
  if (!registries.has(service)) registries.set(service, registryOf(service));
  const registry = registries.get(service);
  const described = registry?.getService(service.name)?.methods.find(({ name }) => path.endsWith(`/${name}`));
  if (registry === undefined || described === undefined || requestCodec.contentSubtype !== undefined) return undefined;
  return {
    requestCodec: asJson(requestCodec, described.input, registry),
    responseCodec: asJson(responseCodec, described.output, registry),
  };
}

function registryOf(service: Service): es.Registry | undefined {
  try {
    return service.descriptors && registryFrom(service.descriptors());
  } catch (cause) {
    warn(new Error(`${service.name} takes no JSON, as its descriptors cannot be read: ${messageOf(cause)}`, { cause }));
    return undefined;
  }
}

/** Windows PowerShell saves a file as UTF-16, whose byte-order mark begins with a byte that UTF-8 never has. */
function textOf(bytes: Uint8Array): string {
  const [first] = bytes;
  if (first === undefined) throw new TypeError('the request is empty; for a message without fields, send {}');
  return first >= 0xfe ? decodeText(bytes) : utf8.decode(bytes);
}

function asJson(binary: Codec, schema: es.DescMessage, registry: es.Registry): Codec {
  // As in the binary form, a newer client may send fields that this server does not know.
  const options = { registry, ignoreUnknownFields: true };
  return {
    contentSubtype: 'json',
    encode: (message) => encodeUtf8(JSON.stringify(bytesToJson(schema, binary.encode(message), options))),
    decode(bytes) {
      try {
        return binary.decode(jsonTextToBytes(schema, textOf(bytes), options));
      } catch (error) {
        throw new StatusError(Code.INVALID_ARGUMENT, `bad JSON: ${messageOf(error).slice(0, MAX_PROBLEM_LENGTH)}`);
      }
    },
  };
}
