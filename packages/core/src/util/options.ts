interface SchemaIssue {
  readonly message: string;
  readonly path: readonly PropertyKey[];
}

/** The part of a `zod/mini` schema that is needed to check options. */
interface MiniSchema<T, Wording> {
  safeParse(
    value: unknown,
    context: { error: Wording },
  ): { success: true; data: T } | { success: false; error: { issues: readonly SchemaIssue[] } };
}

const builtSchemas = /* @__PURE__ */ new WeakMap<object, unknown>();

/**
 * Checks `value` against the `zod/mini` schema that `build` makes on first use, and throws a TypeError that names
 * `subject` and each bad field. That form of zod has no messages until it is given a locale, and to set one globally
 * would change the application's own zod.
 */
export function parseLazily<T, Wording>(
  locale: () => { localeError: Wording },
  build: () => MiniSchema<T, NoInfer<Wording>>,
  value: unknown,
  subject: string,
): T {
  if (!builtSchemas.has(build)) builtSchemas.set(build, build());
  const result = (builtSchemas.get(build) as MiniSchema<T, Wording>).safeParse(value, { error: locale().localeError });
  if (result.success) return result.data;
  throw new TypeError(`Invalid ${subject}: ${result.error.issues.map(describeIssue).join('; ')}`);
}

function describeIssue({ message, path }: SchemaIssue): string {
  const field = path
    .map((key, depth) => (typeof key === 'number' ? `[${key}]` : `${depth > 0 ? '.' : ''}${String(key)}`))
    .join('');
  return field ? `${field}: ${message}` : message;
}

/** Whether options are `{}`, for which no schema need be built. */
export function isEmpty(options: unknown): boolean {
  return isPlainObject(options) && Reflect.ownKeys(options).length === 0;
}

/** Whether it is as a literal makes it, in any realm: under Jest, Node's own modules have another `Object`. */
export function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || (Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf'));
}

/** For options so few that they need no schema. */
export function checkOptionNames(options: object, names: readonly string[], subject: string): void {
  if (typeof options !== 'object' || options === null) throw new TypeError(`Invalid ${subject}: expected an object`);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(`Invalid ${subject}: "${unknown}" is unknown; use ${names.join(', ')}`);
}
