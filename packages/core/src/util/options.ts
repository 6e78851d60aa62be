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
  throw new TypeError(`Invalid ${subject}: ${result.issues.map(describeIssue).join('; ')}`);
}

function describeIssue({ message, path = [] }: SchemaIssue): string {
  const field = path
    .map((step) => (typeof step === 'object' ? step.key : step))
    .map((key, depth) => (typeof key === 'number' ? `[${key}]` : `${depth > 0 ? '.' : ''}${String(key)}`))
    .join('');
  return field ? `${field}: ${message}` : message;
}
