import { Code, toCode } from '@switchyard/core';
import * as z from 'zod';

const MAX_DURATION_SECONDS = 315_576_000_000;
const DURATION_HINT = 'expected a string of seconds, such as "0.5s"';

/** Its output has durations in milliseconds and codes as numbers. The return type is left to inference. */
export function serviceConfigSchema() {
  // Protobuf's JSON allows any number to be written as a string.
  const numeric = <T>(schema: z.ZodType<T>): z.ZodType<T> =>
    z.preprocess((value) => (typeof value === 'string' && /^\d+(\.\d+)?$/.test(value) ? Number(value) : value), schema);
  const duration = z
    .string(DURATION_HINT)
    .regex(/^(\d+(\.\d{1,9})?|\.\d{1,9})s$/, { error: DURATION_HINT, abort: true })
    .refine((text) => Number.parseFloat(text) <= MAX_DURATION_SECONDS, 'expected at most 10,000 years')
    .transform((text) => Number.parseFloat(text) * 1000);
  const positiveDuration = duration.refine((ms) => ms > 0, 'expected more than "0s"');
  const code = z
    .unknown()
    .transform((value) => (typeof value === 'string' ? Code[value.toUpperCase() as keyof typeof Code] : value))
    .pipe(z.custom<Code>(isFailureCode, 'expected a status code other than OK, such as "UNAVAILABLE"'));
  const maxAttempts = numeric(z.int().min(2));

  const methodConfig = z
    .object({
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
      retryPolicy: z
        .object({
          maxAttempts,
          initialBackoff: positiveDuration,
          maxBackoff: positiveDuration,
          backoffMultiplier: numeric(z.number().positive()),
          retryableStatusCodes: z.array(code).min(1),
        })
        .nullish(),
      hedgingPolicy: z
        .object({ maxAttempts, hedgingDelay: duration.nullish(), nonFatalStatusCodes: z.array(code).nullish() })
        .nullish(),
    })
    .refine((entry) => !(entry.retryPolicy && entry.hedgingPolicy), 'give a retryPolicy or a hedgingPolicy, not both');

  const balancerChoice = z
    .record(z.string(), z.unknown())
    .refine((choice) => Object.keys(choice).length === 1, 'expected one key, as in { "round_robin": {} }');

  return z.object({
    loadBalancingConfig: z.array(balancerChoice).nullish(),
    loadBalancingPolicy: z.string().nullish(),
    methodConfig: z.array(methodConfig).nullish(),
    retryThrottling: z
      .object({ maxTokens: numeric(z.number().min(0.001).max(1000)), tokenRatio: numeric(z.number().positive()) })
      .nullish(),
    healthCheckConfig: z.object({ serviceName: z.string().nullish() }).nullish(),
  });
}

export type CheckedServiceConfig = z.output<ReturnType<typeof serviceConfigSchema>>;

function isFailureCode(value: unknown): boolean {
  return typeof value === 'number' && value !== Code.OK && toCode(value) === value;
}
