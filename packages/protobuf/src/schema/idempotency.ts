import type { Method } from '@switchyard/core';

/** A method's `idempotency`, from the name of its `idempotency_level`. */
export function idempotencyOf(level: unknown): Method['idempotency'] {
  return level === 'NO_SIDE_EFFECTS' || level === 'IDEMPOTENT' ? level : undefined;
}
