// Generated code names no global type, so that a message may be called Date, Record or Uint8Array.

export type { Bytes } from '@switchyard/core/wire';

/** What may be sent as `bytes`: the bytes, or base64 text. */
export type BytesInit = Uint8Array | string;

/** A field that may be left out. */
export type Maybe<Value> = Value | null | undefined;

/** A field such as `constructor`, for which an object that leaves it out has what all objects inherit. */
// biome-ignore lint/complexity/noBannedTypes: this is the type of `constructor`
export type MaybeInherited<Value> = Maybe<Value> | Function;

/** A message without fields. */
export type NoFields = { readonly [key: string]: never };

type Unset<Keys extends PropertyKey> = { [Key in Keys]?: undefined };

/** A received oneof: one of `Members` with its name under `Name`, or none of them. */
export type OneOf<Name extends string, Members> =
  | {
      [Key in keyof Members]: { [Tag in Name]: Key } & Pick<Members, Key> & Unset<Exclude<keyof Members, Key>>;
    }[keyof Members]
  | Unset<Name | keyof Members>;

type LeftOut<Key> = Key extends keyof typeof Object.prototype ? MaybeInherited<never> : Maybe<never>;

/** A oneof as it is sent: one of `Members` at most. */
export type OneOfInit<Members> = {
  [Key in keyof Members]-?: Pick<Members, Key> & { [Other in Exclude<keyof Members, Key>]?: LeftOut<Other> };
}[keyof Members];
