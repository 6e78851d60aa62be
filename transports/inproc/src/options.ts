import { isEmpty, parseLazily } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';

/**
 * - `clone`: the receiver gets what it would get after a wire trip, and neither side sees the other's changes.
 * - `reference`: the receiver gets the very object, as it is. The sender must not touch it again.
 * - `serialize`: messages are encoded and decoded, exactly as on the wire.
 */
export type InprocMode = 'clone' | 'reference' | 'serialize';

/** For `inproc:` addresses. */
export interface InprocOptions {
  /** How messages travel, in both directions. The channel's transport decides. Default: `clone`. */
  readonly mode?: InprocMode | undefined;
}

function optionsSchema(): z.ZodMiniType<InprocOptions> {
  return z.strictObject({ mode: z.optional(z.enum(['clone', 'reference', 'serialize'])) });
}

export function parseMode(options: InprocOptions): InprocMode {
  return (isEmpty(options) ? options : parseLazily(english, optionsSchema, options, 'inproc options')).mode ?? 'clone';
}
