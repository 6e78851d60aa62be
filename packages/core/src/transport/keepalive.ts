import type { Connection } from '../contract/connection.js';
import { nextTurn } from '../platform/scheduling.js';
import { defer } from '../util/defer.js';
import { PeerTimeout } from '../util/peer-timeout.js';
import { Timer } from '../util/timer.js';
import type { Code } from '../values/status.js';

/** When to ping a silent peer, and how long to wait for its answer. */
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

interface Ping {
  readonly waiters: (() => void)[];
  timeout?: PeerTimeout;
}

/** Closes a connection whose peer has gone silent (gRFC A8), on any transport that can ping. */
export class Keepalive {
  readonly #connection: Connection;
  readonly #options: KeepaliveOptions;
  readonly #hasCalls: () => boolean;
  readonly #code: Code;
  /** Absent while a ping is out, and while dormant: silent, but with no call that would justify a ping. */
  #timer: Timer | undefined;
  #ping: Ping | undefined;
  #isStopped = false;

  /** `code` is what this side's calls end with. */
  constructor(connection: Connection, options: KeepaliveOptions, hasCalls: () => boolean, code: Code) {
    this.#connection = connection;
    this.#options = options;
    this.#hasCalls = hasCalls;
    this.#code = code;
    this.#check();
  }

  /** Whether the peer has been silent for the interval. After a freeze, that is so before any timer knows it. */
  get isOverdue(): boolean {
    return performance.now() - this.#connection.lastHeardAt >= this.#options.intervalMs;
  }

  /** A call is starting, so a connection that is already overdue is pinged at once. */
  wake(): void {
    if (this.#timer === undefined && this.#ping === undefined) this.#check();
  }

  /** Pings, unless a ping is out, and calls back when it has been answered or the connection has ended. */
  probe(done: () => void): void {
    if (this.#isStopped) defer(done);
    else (this.#ping ?? this.#sendPing()).waiters.push(done);
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer?.cancel();
    this.#endPing();
  }

  #check(): void {
    if (this.#isStopped) return;
    const heardAt = this.#connection.lastHeardAt;
    // A test's fake clock may put that time in the future.
    const waitMs = this.#options.intervalMs - Math.max(performance.now() - heardAt, 0);
    if (waitMs > 0) this.#awaitSilence(waitMs, heardAt);
    else this.#onSilence();
  }

  /** The timer decides, and not the clock, which may have been swapped in the meantime. */
  #awaitSilence(waitMs: number, heardAt: number): void {
    this.#timer = new Timer(waitMs, () =>
      this.#connection.lastHeardAt === heardAt ? this.#onSilence() : this.#check(),
    );
  }

  #onSilence(): void {
    this.#timer = undefined;
    if (this.#options.withoutCalls || this.#hasCalls()) this.#sendPing();
  }

  #sendPing(): Ping {
    const connection = this.#connection;
    const timeoutMs = keepaliveTimeoutMs(this.#options);
    let heardAt = connection.lastHeardAt;
    const ping: Ping = { waiters: [] };
    this.#timer?.cancel();
    this.#timer = undefined;
    this.#ping = ping;
    const judge = (): void => {
      if (connection.lastHeardAt === heardAt) {
        connection.close({ code: this.#code, message: `no answer to a keepalive ping in ${timeoutMs} ms` });
        this.#endPing();
      } else if (ping.waiters.length === 0) {
        this.#endPing();
        this.#check();
      } else {
        // What was heard may have arrived during a freeze, and says nothing of the connection now.
        heardAt = connection.lastHeardAt;
        ping.timeout = new PeerTimeout(timeoutMs, judge);
      }
    };
    connection.ping((failure) => {
      if (this.#ping !== ping) return;
      this.#endPing();
      if (failure === undefined) this.#awaitSilence(this.#options.intervalMs, connection.lastHeardAt);
    });
    // The peer's time starts when the ping has left, so one leap of a fake clock cannot both ping and give up.
    nextTurn(() => {
      if (this.#ping === ping) ping.timeout = new PeerTimeout(timeoutMs, judge);
    });
    return ping;
  }

  #endPing(): void {
    this.#ping?.timeout?.cancel();
    for (const done of this.#ping?.waiters ?? []) defer(done);
    this.#ping = undefined;
  }
}
