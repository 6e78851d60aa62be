// Reads the types that an application writes by hand.

import type { Codec, Method, Service } from '@switchyard/core';

/** A message as it may be sent: any field can be left out, at any depth, but for the tag of a ts-proto oneof. */
export type DeepPartial<T> = T extends Uint8Array
  ? Uint8Array
  : T extends Date | ReadonlyMap<unknown, unknown>
    ? T
    : T extends readonly (infer Item)[]
      ? readonly DeepPartial<Item>[]
      : T extends { $case: infer Case }
        ? PartialFields<T> & { $case: Case }
        : T extends object
          ? PartialFields<T>
          : T;

type PartialFields<T> = { [Key in keyof T]?: DeepPartial<T[Key]> | undefined };

type IsStream<T> = [T] extends [AsyncIterable<unknown>] ? true : false;

type MessageIn<T> = [T] extends [AsyncIterable<infer Message>] ? Message : Awaited<T>;

type CodecFor<T> = Codec<DeepPartial<MessageIn<T>>, MessageIn<T>>;

type MethodFor<Signature> = Signature extends (request: infer Request, ...rest: never) => infer Reply
  ? Method<CodecFor<Request>, CodecFor<Reply>, IsStream<Request>, IsStream<Reply>>
  : never;

/** The service for an interface that has a function for each method, with `AsyncIterable` for each stream. */
export type DeclaredService<Api> = Service<{ readonly [Name in keyof Api & string]: MethodFor<Api[Name]> }>;
