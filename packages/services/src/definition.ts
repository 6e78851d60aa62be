import type { Codec, Method } from '@switchyard/core';

/** A message as it may be sent: any field can be left out, at any depth. */
export type Sendable<T> = T extends Uint8Array
  ? Uint8Array
  : T extends readonly (infer Item)[]
    ? readonly Sendable<Item>[]
    : T extends object
      ? { readonly [Field in keyof T]?: Sendable<T[Field]> | undefined }
      : T;

/** A method of a standard service. */
export type Rpc<Request, Reply, RequestStream extends boolean = false, ReplyStream extends boolean = false> = Method<
  Codec<Sendable<Request>, Request>,
  Codec<Sendable<Reply>, Reply>,
  RequestStream,
  ReplyStream
>;

/** Definitions are parsed on first use, so that importing this package costs nothing. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
