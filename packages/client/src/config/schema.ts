import { Code, toCode } from '@switchyard/core';
import * as z from 'zod/mini';
import { after, duration, message, numeric, policyChoices } from '../util/proto-schemas.js';

/** The enum LoadBalancingPolicy, by number. */
const POLICY_NAMES = ['UNSPECIFIED', 'ROUND_ROBIN'];

/** Its output has durations in milliseconds and codes as numbers. The return type is left to inference. */
export function serviceConfigSchema() {
  const positiveDuration = duration().check(z.refine((ms) => ms > 0, 'expected more than "0s"'));
  const code = numeric(after(fromCodeName, z.custom<Code>(isCode, 'expected a status code, such as "UNAVAILABLE"')));
  const maxAttempts = numeric(z.int().check(z.gte(2)));
  const byteCount = numeric(z.int().check(z.gte(0)));
  const positive = numeric(z.number().check(z.positive()));
  const name = z
    .object({ service: z.nullish(z.string()), method: z.nullish(z.string()) })
    .check(z.refine(({ service, method }) => service || !method, 'a method needs its service'));

  const methodConfig = message({
    name: z.nullish(z.array(name)),
    timeout: z.nullish(duration()),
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
        hedgingDelay: z.nullish(duration()),
        nonFatalStatusCodes: z.nullish(z.array(code)),
      }),
    ),
  }).check(
    z.refine((entry) => !(entry.retryPolicy && entry.hedgingPolicy), 'give a retryPolicy or a hedgingPolicy, not both'),
  );

  const policyName = z.pipe(
    after(
      (value) => (typeof value === 'number' ? POLICY_NAMES[value] : value),
      z.string('expected a name, such as "round_robin"'),
    ),
    z.transform((text) => (text.toUpperCase() === 'UNSPECIFIED' ? undefined : text)),
  );

  return message({
    loadBalancingConfig: z.nullish(policyChoices()),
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

function fromCodeName(value: unknown): unknown {
  return typeof value === 'string' ? Code[value.toUpperCase() as keyof typeof Code] : value;
}

export type CheckedServiceConfig = z.output<ReturnType<typeof serviceConfigSchema>>;

function isCode(value: unknown): boolean {
  return typeof value === 'number' && toCode(value) === value;
}
