import { parseOptions } from '@switchyard/core/internal';
import * as z from 'zod';

/**
 * - `clone`: the receiver gets what it would get after a wire trip, and neither side sees the other's changes.
 * - `reference`: the receiver gets the very object, as it is. The sender gives it up.
 * - `serialize`: messages are encoded and decoded, exactly as on the wire.
 */
export type InprocMode = 'clone' | 'reference' | 'serialize';

export interface InprocOptions {
  /** How messages travel, in both directions. The channel's transport decides. Default: `clone`. */
  readonly mode?: InprocMode | undefined;
}

export function parseMode(options: InprocOptions): InprocMode {
  const schema = z.strictObject({ mode: z.enum(['clone', 'reference', 'serialize']).default('clone') });
  return parseOptions(schema, options, 'inproc options').mode;
}
