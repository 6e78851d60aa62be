import type { Code, LimitOptions, Limits } from '@switchyard/core';
import { withLimits } from '@switchyard/core/internal';

/** What a service config says about one method. */
export interface MethodConfig {
  readonly timeoutMs: number | undefined;
  readonly waitForReady: boolean | undefined;
  readonly maxSendMessageBytes: number | undefined;
  readonly maxReceiveMessageBytes: number | undefined;
  readonly policy: RetryPolicy | HedgingPolicy | undefined;
}

export interface RetryPolicy {
  readonly kind: 'retry';
  readonly maxAttempts: number;
  /** The codes that are retried. */
  readonly codes: ReadonlySet<Code>;
  readonly initialBackoffMs: number;
  readonly maxBackoffMs: number;
  readonly multiplier: number;
}

export interface HedgingPolicy {
  readonly kind: 'hedge';
  readonly maxAttempts: number;
  /** The codes that do not end the call. */
  readonly codes: ReadonlySet<Code>;
  readonly delayMs: number;
}

/**
 * A call's limit beats its channel's. The smaller of that and the service config's holds, and the
 * default applies only where none of them is set.
 */
export function callLimits(
  channel: LimitOptions & { readonly limits: Limits },
  call: LimitOptions,
  config: MethodConfig | undefined,
): Limits {
  const overrides = call.maxReceiveMessageBytes ?? call.maxSendMessageBytes ?? call.maxMetadataBytes;
  const limits = overrides === undefined ? channel.limits : checked(withLimits(channel.limits, call));
  if (config?.maxSendMessageBytes === undefined && config?.maxReceiveMessageBytes === undefined) return limits;
  const lowest = (name: 'maxSendMessageBytes' | 'maxReceiveMessageBytes'): number | undefined =>
    config[name] === undefined
      ? undefined
      : Math.min(config[name], call[name] ?? channel[name] ?? Number.POSITIVE_INFINITY);
  return withLimits(limits, {
    maxSendMessageBytes: lowest('maxSendMessageBytes'),
    maxReceiveMessageBytes: lowest('maxReceiveMessageBytes'),
  });
}

function checked(limits: Limits): Limits {
  for (const [name, value] of Object.entries(limits)) {
    if (typeof value !== 'number' || !(value >= 0)) throw new TypeError(`${name} must be a number of bytes, 0 or more`);
  }
  return limits;
}
