/** The part of the Standard Schema interface, which zod implements, that is needed to check options. */
export interface OptionsSchema<T> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<T> | Promise<SchemaResult<T>>;
  };
}

type SchemaResult<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** Checks `value` against a schema, and throws a TypeError that names `subject` and each bad field. */
export function parseOptions<T>(schema: OptionsSchema<T>, value: unknown, subject: string): T {
  const result = schema['~standard'].validate(value);
  if (result instanceof Promise) throw new TypeError(`The schema for ${subject} must be synchronous`);
  if (result.issues === undefined) return result.value;
  throw invalid(subject, result.issues);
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
 * As `parseOptions`, with a `zod/mini` schema that `build` makes on first use. That form of zod has no messages until
 * it is given a locale, and to set one globally would change the application's own zod.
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
  throw invalid(subject, result.error.issues);
}

function invalid(subject: string, issues: readonly SchemaIssue[]): TypeError {
  return new TypeError(`Invalid ${subject}: ${issues.map(describeIssue).join('; ')}`);
}

function describeIssue({ message, path = [] }: SchemaIssue): string {
  const field = path
    .map((step) => (typeof step === 'object' ? step.key : step))
    .map((key, depth) => (typeof key === 'number' ? `[${key}]` : `${depth > 0 ? '.' : ''}${String(key)}`))
    .join('');
  return field ? `${field}: ${message}` : message;
}

/** Whether options are `{}`, for which no schema need be built. */
export function isEmpty(options: unknown): boolean {
  return (
    options != null && Object.getPrototypeOf(options) === Object.prototype && Reflect.ownKeys(options).length === 0
  );
}
