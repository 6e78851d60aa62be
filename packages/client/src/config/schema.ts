import { Code, toCode } from '@switchyard/core';
import * as z from 'zod';
import { fromDurationMessage, fromNumberText, withJsonNames } from './proto-json.js';

const MAX_DURATION_SECONDS = 315_576_000_000;
const DURATION_HINT = 'expected a string of seconds, such as "0.5s", or { seconds, nanos }';
/** The enum LoadBalancingPolicy, by number. */
const POLICY_NAMES = ['UNSPECIFIED', 'ROUND_ROBIN'];

/** Its output has durations in milliseconds and codes as numbers. The return type is left to inference. */
export function serviceConfigSchema() {
  const numeric = <T>(schema: z.ZodType<T>): z.ZodType<T> => z.preprocess(fromNumberText, schema);
  const message = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> =>
    z.preprocess(withJsonNames, z.object(shape));
  const durationText = z
    .string(DURATION_HINT)
    .regex(/^(\d+(\.\d{1,9})?|\.\d{1,9})s$/, { error: DURATION_HINT, abort: true })
    .refine((text) => Number.parseFloat(text) <= MAX_DURATION_SECONDS, 'expected at most 10,000 years')
    .transform((text) => Number.parseFloat(text) * 1000);
  const duration = z.preprocess(fromDurationMessage, durationText);
  const positiveDuration = duration.refine((ms) => ms > 0, 'expected more than "0s"');
  const code = z
    .unknown()
    .transform(fromNumberText)
    .transform((value) => (typeof value === 'string' ? Code[value.toUpperCase() as keyof typeof Code] : value))
    .pipe(z.custom<Code>(isCode, 'expected a status code, such as "UNAVAILABLE"'));
  const maxAttempts = numeric(z.int().min(2));

  const methodConfig = message({
    name: z
      .array(
        z
          .object({ service: z.string().nullish(), method: z.string().nullish() })
          .refine(({ service, method }) => service || !method, 'a method needs its service'),
      )
      .nullish(),
    timeout: duration.nullish(),
    waitForReady: z.boolean().nullish(),
    maxRequestMessageBytes: numeric(z.int().min(0)).nullish(),
    maxResponseMessageBytes: numeric(z.int().min(0)).nullish(),
    retryPolicy: message({
      maxAttempts,
      initialBackoff: positiveDuration,
      maxBackoff: positiveDuration,
      backoffMultiplier: numeric(z.number().positive()),
      retryableStatusCodes: z.array(code).min(1),
    }).nullish(),
    hedgingPolicy: message({
      maxAttempts,
      hedgingDelay: duration.nullish(),
      nonFatalStatusCodes: z.array(code).nullish(),
    }).nullish(),
  }).refine((entry) => !(entry.retryPolicy && entry.hedgingPolicy), 'give a retryPolicy or a hedgingPolicy, not both');

  const balancerChoice = z
    .record(z.string(), z.unknown())
    .transform(withoutUnset)
    .refine((choice) => Object.keys(choice).length === 1, 'expected one key, as in { "round_robin": {} }');

  const policyName = z
    .preprocess(
      (value) => (typeof value === 'number' ? POLICY_NAMES[value] : value),
      z.string('expected a name, such as "round_robin"'),
    )
    .transform((name) => (name.toUpperCase() === 'UNSPECIFIED' ? undefined : name));

  return message({
    loadBalancingConfig: z.array(balancerChoice).nullish(),
    loadBalancingPolicy: policyName.nullish(),
    methodConfig: z.array(methodConfig).nullish(),
    retryThrottling: message({
      maxTokens: numeric(z.number().min(0.001).max(1000)),
      tokenRatio: numeric(z.number().positive()),
    }).nullish(),
    healthCheckConfig: message({ serviceName: z.string().nullish() }).nullish(),
  });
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
