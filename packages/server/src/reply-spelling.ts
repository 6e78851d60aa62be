// TypeScript looks for no excess keys in what a callback returns. These types make `addService` look for them.
import type { InputOf, Method, Methods, OutputOf } from '@switchyard/core';

type MessageIn<Result> = Result extends AsyncIterable<infer Message> | Iterable<infer Message> ? Message : never;
type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/**
 * The keys of an object literal that has some which the message has not, and lacks some which it has. A row with every
 * field and more is let through, and so is one whose type is an interface or a class.
 */
type StrayKeys<Reply, Fields> =
  Reply extends Record<string, unknown>
    ? string extends keyof Reply | Fields
      ? never
      : [Extract<Fields, string>] extends [keyof Reply]
        ? never
        : Exclude<keyof Reply, Fields | symbol>
    : never;

type StrayKeysOf<M extends Method, Handler> = Handler extends (...parameters: never[]) => infer Result
  ? StrayKeys<
      M['responseStream'] extends true ? MessageIn<Awaited<Result>> : Awaited<Result>,
      unknown extends InputOf<M['responseCodec']>
        ? string
        : KeysOf<InputOf<M['responseCodec']> | OutputOf<M['responseCodec']>>
    >
  : never;

/** The misspelt keys in the replies of all the handlers. */
export type MisspeltKeys<M extends Methods, Handlers> = {
  [Name in keyof M & keyof Handlers]: StrayKeysOf<M[Name], Handlers[Name]>;
}[keyof M & keyof Handlers];

/** Lets a parameter give `T` its type, without widening what the parameter accepts. */
export type InferOnly<T> = T extends unknown ? never : T;

/**
 * A server is one of these unless there are such keys. `any` is the one type that fails here when it is the answer and
 * is ignored while the answer is open, so code that is generic over services or messages still compiles.
 */
interface ReplyHasNoField<Keys> {
  readonly addService: unknown;
  readonly replySpelling?: (verdict: [Keys] extends [never] ? never : ReturnType<typeof JSON.parse>) => void;
}

/** The `this` of `addService`. Only while that is `unknown` does `addService.bind(server)` stay generic. */
export type SpellingCheck<Keys> = [Keys] extends [never] ? unknown : ReplyHasNoField<Keys>;
