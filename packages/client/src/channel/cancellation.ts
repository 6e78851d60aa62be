import { Code, type Status } from '@switchyard/core';
import { MAX_TIMEOUT_MS, messageOf, Timer } from '@switchyard/core/internal';
import { type CallOptions, checkTimeout } from '../api/call-options.js';
import { watchAbort } from '../util/abort-watch.js';

interface Cancellable {
  cancel(status: Status): void;
  expire(): void;
}

/** The deadline and the abort signals of one call. Calls that have neither do not make one. */
export class Cancellation {
  /** By `performance.now()`. */
  deadline: number | undefined;
  /** Whether a limit left no time at all. */
  hasExpired = false;

  readonly #call: Cancellable;
  #timer: Timer | undefined;
  #stopWatching: (() => void)[] | undefined;

  constructor(call: Cancellable) {
    this.#call = call;
  }

  /** Starts watching what the options name, and returns the status of a call that is over before it began. */
  watch({ signal, timeoutMs, parent }: CallOptions): Status | undefined {
    if (timeoutMs !== undefined) this.limit(timeoutMs);
    if (parent?.deadline !== undefined) this.limit(parent.deadline.getTime() - Date.now());
    return this.#watchSignal(signal) ?? this.#watchSignal(parent?.signal);
  }

  /** Brings the deadline forward to `timeoutMs` from now. */
  limit(timeoutMs: number): void {
    checkTimeout(timeoutMs);
    this.hasExpired ||= timeoutMs <= 0;
    if (timeoutMs === Number.POSITIVE_INFINITY) return;
    const deadline = performance.now() + Math.min(timeoutMs, MAX_TIMEOUT_MS);
    if (deadline >= (this.deadline ?? Number.POSITIVE_INFINITY)) return;
    this.deadline = deadline;
    this.#timer?.cancel();
    this.#timer = new Timer(timeoutMs, () => this.#call.expire());
  }

  stop(): void {
    this.#timer?.cancel();
    if (this.#stopWatching !== undefined) for (const stop of this.#stopWatching.splice(0)) stop();
  }

  #watchSignal(signal: AbortSignal | undefined): Status | undefined {
    if (signal === undefined) return undefined;
    if (signal.aborted) return aborted(signal.reason);
    this.#stopWatching ??= [];
    this.#stopWatching.push(watchAbort(signal, (reason) => this.#call.cancel(aborted(reason))));
    return undefined;
  }
}

function aborted(reason: unknown): Status {
  return { code: Code.CANCELLED, message: `the call was aborted: ${messageOf(reason)}`, cause: reason };
}
