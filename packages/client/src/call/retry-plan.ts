import type { AttemptInfo, Status } from '@switchyard/core';
import { defer, Timer } from '@switchyard/core/internal';
import type { HedgingPolicy, RetryPolicy } from '../config/method-config.js';
import type { RetryThrottle } from '../config/retry-throttle.js';
import { jittered } from '../util/backoff.js';

type StartAttempt = (kind: AttemptInfo['kind'], previousAttempts: number) => void;

/** Decides whether and when one call gets more attempts, by retrying or by hedging (gRFC A6). */
export class RetryPlan {
  lastFailure: Status | undefined;

  readonly #policy: RetryPolicy | HedgingPolicy;
  readonly #throttle: RetryThrottle;
  readonly #start: StartAttempt;
  #maxAttempts: number;
  #attempts = 1;
  #backoffs = 0;
  /** Failed hedges that have yet to be replaced. Several fail together when their connection is lost. */
  #unreplaced = 0;
  /** The wait for the next attempt. */
  #timer: Pick<Timer, 'cancel'> | undefined;

  /** The first attempt is the caller's to start. */
  constructor(policy: RetryPolicy | HedgingPolicy, cap: number, throttle: RetryThrottle, start: StartAttempt) {
    this.#policy = policy;
    this.#maxAttempts = Math.min(policy.maxAttempts, cap);
    this.#throttle = throttle;
    this.#start = start;
    if (policy.kind === 'hedge') this.#schedule(policy.delayMs);
  }

  /** Whether an attempt is due to be started. */
  get isPending(): boolean {
    return this.#timer !== undefined;
  }

  /** Takes note of a failed attempt. Returns false if its status is final, even while other attempts are running. */
  onFailure(status: Status): boolean {
    const policy = this.#policy;
    const pushbackMs = pushbackOf(status);
    const isListed = policy.codes.has(status.code);
    if (isListed || pushbackMs === 'refused') this.#throttle.onFailure();
    if (!isListed) return false;
    this.lastFailure = status;
    if (pushbackMs === 'refused' || this.#throttle.isThrottled) {
      this.stop();
    } else if (pushbackMs !== undefined) {
      this.#backoffs = 0;
      this.#unreplaced = 0;
      this.#schedule(pushbackMs);
    } else if (policy.kind === 'hedge') {
      this.#unreplaced++;
      this.#schedule(0);
    } else {
      this.#schedule(this.#nextBackoffMs(policy));
    }
    return true;
  }

  /** No attempt will be started from now on. */
  stop(): void {
    this.#maxAttempts = 0;
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  /** The attempt that is due will be the last. */
  stopAfterNext(): void {
    this.#maxAttempts = 0;
  }

  #nextBackoffMs({ initialBackoffMs, maxBackoffMs, multiplier }: RetryPolicy): number {
    return jittered(Math.min(initialBackoffMs * multiplier ** this.#backoffs++, maxBackoffMs));
  }

  #schedule(delayMs: number): void {
    this.#timer?.cancel();
    this.#timer = this.#attempts < this.#maxAttempts ? after(delayMs, () => this.#startNext()) : undefined;
  }

  #startNext(): void {
    this.#timer = undefined;
    const previousAttempts = this.#attempts++;
    if (this.#unreplaced > 0) this.#unreplaced--;
    if (this.#policy.kind === 'hedge') this.#schedule(this.#unreplaced > 0 ? 0 : this.#policy.delayMs);
    this.#start(this.#policy.kind, previousAttempts);
  }
}

/** Even a timer of 0 takes a millisecond, which on a local transport is the time for many calls. */
function after(delayMs: number, fire: () => void): Pick<Timer, 'cancel'> {
  if (delayMs > 0) return new Timer(delayMs, fire);
  let isCancelled = false;
  defer(() => isCancelled || fire());
  return {
    cancel() {
      isCancelled = true;
    },
  };
}

function pushbackOf({ trailers }: Status): number | 'refused' | undefined {
  const values = trailers?.getAll('grpc-retry-pushback-ms') ?? [];
  if (values.length === 0) return undefined;
  const text = values.join();
  return /^\d{1,10}$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : 'refused';
}
