import type * as grpc from '@grpc/grpc-js';
import { Metadata } from '@switchyard/core';
import { asBuffer, isReservedName } from '@switchyard/core/internal';

/** Received grpc-js metadata holds protocol headers such as `content-type`, and is often forwarded whole. */
export function fromGrpcJsMetadata(source: grpc.Metadata): Metadata {
  const metadata = new Metadata();
  for (const [name, values] of entriesOf(source)) {
    if (name.startsWith(':') || isReservedName(name)) continue;
    for (const value of values) {
      // grpc-js lets through numbers, missing values, and spaces around a value, which HTTP/2 does not allow.
      if (value !== undefined) metadata.append(name, ArrayBuffer.isView(value) ? value : String(value).trim());
    }
  }
  return metadata;
}

/** `toJSON` is the public way, but builds an object on every call. */
function entriesOf(source: grpc.Metadata): Iterable<[string, grpc.MetadataValue[]]> {
  const entries: unknown = (source as unknown as { internalRepr?: unknown }).internalRepr;
  return entries instanceof Map ? entries : Object.entries(source.toJSON());
}

/** The class is a parameter, since grpc-js recognises only the metadata of its own copy. */
export function toGrpcJsMetadata(source: Metadata | undefined, GrpcMetadata: typeof grpc.Metadata): grpc.Metadata {
  const metadata = new GrpcMetadata();
  source?.forEach((value, name) => {
    try {
      metadata.add(name, typeof value === 'string' ? value : asBuffer(value));
    } catch {
      // A peer sent what grpc-js cannot hold. Its own transport leaves such an entry out too.
    }
  });
  return metadata;
}

const UNIT_MS = { H: 3_600_000, M: 60_000, S: 1000, m: 1, u: 1e-3, n: 1e-6 };

/** grpc-js sends a `grpc-timeout` that a program has put in the metadata. One that is malformed gives NaN. */
export function timeoutIn(metadata: grpc.Metadata): number | undefined {
  const [text] = metadata.get('grpc-timeout');
  if (text === undefined) return undefined;
  const [, count, unit] = /^(\d{1,8})([HMSmun])$/.exec(String(text)) ?? [];
  return Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS];
}
