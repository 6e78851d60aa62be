// The parts of which the schemas of a service config and of its balancers' configs are made.
import { checkOptions } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import { fromDurationMessage, fromNumberText, withJsonNames } from './proto-json.js';

const MAX_DURATION_SECONDS = 315_576_000_000;
const DURATION_HINT = 'expected a string of seconds, such as "0.5s", or { seconds, nanos }';

/** Checks a value after `respell` has brought it into its usual form. */
export function after<T>(respell: (value: unknown) => unknown, schema: z.ZodMiniType<T>): z.ZodMiniType<T> {
  return z.pipe(z.transform(respell), schema);
}

export function numeric<T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T> {
  return after(fromNumberText, schema);
}

export function message<Shape extends z.core.$ZodShape>(shape: Shape): z.ZodMiniType<z.output<z.ZodMiniObject<Shape>>> {
  return after(withJsonNames, z.object(shape));
}

/** For a field that may be left out or null. */
export function withDefault<T>(schema: z.ZodMiniType<T>, fallback: T): z.ZodMiniType<T> {
  return z.pipe(
    z.nullish(schema),
    z.transform((value) => value ?? fallback),
  );
}

/** Its output is in milliseconds. */
export function duration(): z.ZodMiniType<number> {
  const text = z.string(DURATION_HINT).check(
    z.regex(/^(\d+(\.\d{1,9})?|\.\d{1,9})s$/, { error: DURATION_HINT, abort: true }),
    z.refine((seconds) => Number.parseFloat(seconds) <= MAX_DURATION_SECONDS, 'expected at most 10,000 years'),
  );
  return after(
    fromDurationMessage,
    z.pipe(
      text,
      z.transform((seconds) => Number.parseFloat(seconds) * 1000),
    ),
  );
}

/** A list such as `[{ round_robin: {} }]`. */
export function policyChoices(): z.ZodMiniType<Record<string, unknown>[]> {
  return z.array(
    z
      .pipe(z.record(z.string(), z.unknown()), z.transform(withoutUnset))
      .check(z.refine((choice) => Object.keys(choice).length === 1, 'expected one key, as in { "round_robin": {} }')),
  );
}

/** The members of a oneof that are not chosen may be there as null. */
function withoutUnset(choice: Record<string, unknown>): Record<string, unknown> {
  const chosen = Object.entries(choice).filter(([, config]) => config !== null);
  return chosen.length === 1 ? Object.fromEntries(chosen) : choice;
}

/** Throws a TypeError that names each bad field of a balancer's config. */
export function checkBalancerConfig<T>(build: () => z.ZodMiniType<T>, config: unknown): T {
  return checkOptions(build, config, 'config');
}
