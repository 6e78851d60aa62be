import type * as grpc from '@grpc/grpc-js';
import { Metadata } from '@switchyard/core';
import { asBuffer, isReservedName } from '@switchyard/core/internal';

/** Received grpc-js metadata holds protocol headers such as `content-type`, and is often forwarded whole. */
export function fromGrpcJsMetadata(source: grpc.Metadata): Metadata {
  const metadata = new Metadata();
  for (const [name, values] of Object.entries(source.toJSON())) {
    if (name.startsWith(':') || isReservedName(name)) continue;
    // grpc-js allows spaces around a value, and HTTP/2 does not.
    for (const value of values) metadata.append(name, typeof value === 'string' ? value.trim() : value);
  }
  return metadata;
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
