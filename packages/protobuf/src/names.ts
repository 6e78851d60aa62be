/** The name that handlers and clients use for a method, as grpc-js spells it: `GetURLInfo` becomes `getUrlInfo`. */
function methodKey(name: string): string {
  const words = name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [];
  return words.map((word, index) => (index === 0 ? word.toLowerCase() : capitalize(word.toLowerCase()))).join('');
}

type Kind<C extends string> = C extends '' | '_'
  ? 'gap'
  : C extends Lowercase<C>
    ? C extends Uppercase<C>
      ? 'digit'
      : 'lower'
    : 'upper';

type First<S extends string> = S extends `${infer C}${string}` ? C : '';

type StartsWord<Before, C extends string, Rest extends string> = Before extends 'gap' | 'digit'
  ? true
  : [Before, Kind<C>, Kind<First<Rest>>] extends ['lower', 'upper', unknown] | ['upper', 'upper', 'lower']
    ? true
    : false;

/** `methodKey`, for the type checker. */
export type MethodKey<
  Name extends string,
  Before = 'gap',
  Key extends string = '',
> = Name extends `${infer C}${infer Rest}`
  ? MethodKey<
      Rest,
      Kind<C>,
      C extends '_' ? Key : `${Key}${StartsWord<Before, C, Rest> extends true ? Uppercase<C> : Lowercase<C>}`
    >
  : Uncapitalize<Key>;

/** Files methods under their keys. Those that would share one, as `GetURL` and `GetUrl` would, keep their names. */
export function byMethodKey<T>(methods: Iterable<readonly [name: string, method: T]>): Record<string, T> {
  const keyed = [...methods].map(([name, method]) => ({ name, method, key: methodKey(name) }));
  const isShared = (key: string): boolean => keyed.filter((each) => each.key === key).length > 1;
  return Object.fromEntries(keyed.map(({ name, method, key }) => [isShared(key) ? name : key, method]));
}

/** A field's name in JSON, by protoc's rule. */
export function jsonName(name: string): string {
  return name.replace(/_+(.?)/g, (_, next: string) => next.toUpperCase());
}

/** The name that protoc gives to the type of a map field's entries. */
export function mapEntryName(field: string): string {
  return `${capitalize(jsonName(field))}Entry`;
}

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

export function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function qualify(scope: string, name: string): string {
  return scope === '' ? name : `${scope}.${name}`;
}
