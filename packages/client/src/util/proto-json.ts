// The other ways in which protobuf's JSON may spell a value. Each function leaves alone what it does not recognise.

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Any number may be written as a string. */
export function fromNumberText(value: unknown): unknown {
  return typeof value === 'string' && NUMBER.test(value) ? Number(value) : value;
}

/** A field may go by its name in the .proto file, as `max_attempts`. Where both are there, `maxAttempts` counts. */
export function withJsonNames<T>(message: T): T {
  if (typeof message !== 'object' || message === null || Array.isArray(message)) return message;
  const renamed = Object.entries(message)
    .filter(([name]) => name.includes('_'))
    .map(([name, value]) => [name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase()), value]);
  return renamed.length === 0 ? message : { ...Object.fromEntries(renamed), ...message };
}

/** A Duration may be given as the message `{ seconds, nanos }`, as grpc-js and generated code have it. */
export function fromDurationMessage(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const { seconds, nanos, ...rest } = value as Record<string, unknown>;
  if ((seconds ?? nanos) === undefined || Object.keys(rest).some((name) => !name.startsWith('$'))) return value;
  // Through text, which reads a bigint and a Long too.
  const [whole, fraction] = [seconds, nanos].map((part) => fromNumberText(String(part ?? 0)));
  // grpc-js also takes { seconds: 0.5, nanos: 0 }.
  if (typeof whole === 'number' && !Number.isInteger(whole) && fraction === 0) return `${whole.toFixed(9)}s`;
  return `${whole}.${String(fraction).padStart(9, '0')}s`;
}
