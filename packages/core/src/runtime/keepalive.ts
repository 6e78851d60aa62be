import type { Connection } from '../contract/connection.js';
import type { Code } from '../status.js';
import { nextTurn } from './scheduling.js';
import { Timer } from './timer.js';

export interface KeepaliveOptions {
  /** How long the peer may be silent before it is pinged. */
  readonly intervalMs: number;
  /** How long it may then stay silent before the connection is closed. Default: 20 s. */
  readonly timeoutMs?: number | undefined;
  /** Whether to ping while no call is open. Default: false on a channel, true on a server. */
  readonly withoutCalls?: boolean | undefined;
}

const DEFAULT_TIMEOUT_MS = 20_000;

export function keepaliveTimeoutMs(options: KeepaliveOptions): number {
  return options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
}

/** Closes a connection whose peer has gone silent (gRFC A8), on any transport that can ping. */
export class Keepalive {
  readonly #connection: Connection;
  readonly #options: KeepaliveOptions;
  readonly #hasCalls: () => boolean;
  readonly #code: Code;
  /** Absent while dormant: silent, but with no call that would justify a ping. */
  #timer: Timer | undefined;
  #isStopped = false;

  /** `code` is what this side's calls end with. */
  constructor(connection: Connection, options: KeepaliveOptions, hasCalls: () => boolean, code: Code) {
    this.#connection = connection;
    this.#options = options;
    this.#hasCalls = hasCalls;
    this.#code = code;
    this.#check();
  }

  /** A call is starting, so a connection that is already overdue is pinged at once. */
  wake(): void {
    if (this.#timer === undefined) this.#check();
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer?.cancel();
  }

  #check(): void {
    if (this.#isStopped) return;
    const waitMs = this.#connection.lastHeardAt + this.#options.intervalMs - performance.now();
    if (waitMs > 0) this.#timer = new Timer(waitMs, () => this.#check());
    else if (this.#options.withoutCalls || this.#hasCalls()) this.#ping();
    else this.#timer = undefined;
  }

  #ping(): void {
    const { intervalMs } = this.#options;
    const timeoutMs = keepaliveTimeoutMs(this.#options);
    const heardAt = this.#connection.lastHeardAt;
    const judge = (): void => {
      if (this.#isStopped || this.#timer !== timer) return;
      if (this.#connection.lastHeardAt > heardAt) this.#check();
      else this.#connection.close({ code: this.#code, message: `no answer to a keepalive ping in ${timeoutMs} ms` });
    };
    // If this process was the one that stalled, the answer is waiting to be read: let I/O run first.
    const timer = new Timer(timeoutMs, () => nextTurn(judge));
    this.#timer = timer;
    this.#connection.ping((failure) => {
      if (failure !== undefined || this.#isStopped || this.#timer !== timer) return;
      timer.cancel();
      this.#timer = new Timer(intervalMs, () => this.#check());
    });
  }
}
