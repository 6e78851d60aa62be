import { Code, toCode } from '@switchyard/core';
import * as z from 'zod/mini';
import { fromDurationMessage, fromNumberText, withJsonNames } from '../util/proto-json.js';

const MAX_DURATION_SECONDS = 315_576_000_000;
const DURATION_HINT = 'expected a string of seconds, such as "0.5s", or { seconds, nanos }';
/** The enum LoadBalancingPolicy, by number. */
const POLICY_NAMES = ['UNSPECIFIED', 'ROUND_ROBIN'];

/** Its output has durations in milliseconds and codes as numbers. The return type is left to inference. */
export function serviceConfigSchema() {
  const numeric = <T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T> => after(fromNumberText, schema);
  const message = <Shape extends z.core.$ZodShape>(shape: Shape): z.ZodMiniType<z.output<z.ZodMiniObject<Shape>>> =>
    after(withJsonNames, z.object(shape));
  const durationText = z.string(DURATION_HINT).check(
    z.regex(/^(\d+(\.\d{1,9})?|\.\d{1,9})s$/, { error: DURATION_HINT, abort: true }),
    z.refine((text) => Number.parseFloat(text) <= MAX_DURATION_SECONDS, 'expected at most 10,000 years'),
  );
  const duration = after(
    fromDurationMessage,
    z.pipe(
      durationText,
      z.transform((text) => Number.parseFloat(text) * 1000),
    ),
  );
  const positiveDuration = duration.check(z.refine((ms) => ms > 0, 'expected more than "0s"'));
  const code = numeric(after(fromCodeName, z.custom<Code>(isCode, 'expected a status code, such as "UNAVAILABLE"')));
  const maxAttempts = numeric(z.int().check(z.gte(2)));
  const byteCount = numeric(z.int().check(z.gte(0)));
  const positive = numeric(z.number().check(z.positive()));
  const name = z
    .object({ service: z.nullish(z.string()), method: z.nullish(z.string()) })
    .check(z.refine(({ service, method }) => service || !method, 'a method needs its service'));

  const methodConfig = message({
    name: z.nullish(z.array(name)),
    timeout: z.nullish(duration),
    waitForReady: z.nullish(z.boolean()),
    maxRequestMessageBytes: z.nullish(byteCount),
    maxResponseMessageBytes: z.nullish(byteCount),
    retryPolicy: z.nullish(
      message({
        maxAttempts,
        initialBackoff: positiveDuration,
        maxBackoff: positiveDuration,
        backoffMultiplier: positive,
        retryableStatusCodes: z.array(code).check(z.minLength(1)),
      }),
    ),
    hedgingPolicy: z.nullish(
      message({
        maxAttempts,
        hedgingDelay: z.nullish(duration),
        nonFatalStatusCodes: z.nullish(z.array(code)),
      }),
    ),
  }).check(
    z.refine((entry) => !(entry.retryPolicy && entry.hedgingPolicy), 'give a retryPolicy or a hedgingPolicy, not both'),
  );

  const policyChoice = z
    .pipe(z.record(z.string(), z.unknown()), z.transform(withoutUnset))
    .check(z.refine((choice) => Object.keys(choice).length === 1, 'expected one key, as in { "round_robin": {} }'));

  const policyName = z.pipe(
    after(
      (value) => (typeof value === 'number' ? POLICY_NAMES[value] : value),
      z.string('expected a name, such as "round_robin"'),
    ),
    z.transform((text) => (text.toUpperCase() === 'UNSPECIFIED' ? undefined : text)),
  );

  return message({
    loadBalancingConfig: z.nullish(z.array(policyChoice)),
    loadBalancingPolicy: z.nullish(policyName),
    methodConfig: z.nullish(z.array(methodConfig)),
    retryThrottling: z.nullish(
      message({
        maxTokens: numeric(z.number().check(z.gte(0.001), z.lte(1000))),
        tokenRatio: positive,
      }),
    ),
    healthCheckConfig: z.nullish(message({ serviceName: z.nullish(z.string()) })),
  });
}

/** Checks a value after `respell` has brought it into its usual form. */
function after<T>(respell: (value: unknown) => unknown, schema: z.ZodMiniType<T>): z.ZodMiniType<T> {
  return z.pipe(z.transform(respell), schema);
}

function fromCodeName(value: unknown): unknown {
  return typeof value === 'string' ? Code[value.toUpperCase() as keyof typeof Code] : value;
}

/** The members of a oneof that are not chosen may be there as null. */
function withoutUnset(choice: Record<string, unknown>): Record<string, unknown> {
  const chosen = Object.entries(choice).filter(([, config]) => config !== null);
  return chosen.length === 1 ? Object.fromEntries(chosen) : choice;
}

export type CheckedServiceConfig = z.output<ReturnType<typeof serviceConfigSchema>>;

function isCode(value: unknown): boolean {
  return typeof value === 'number' && toCode(value) === value;
}
