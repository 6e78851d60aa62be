import { Code, type ShutdownReason, type Status } from '@switchyard/core';
import { defer, messageOf, Timer } from '@switchyard/core/runtime';
import { Backoff } from '../backoff.js';
import { Link, type LinkEvents, type LinkHost } from './link.js';
import type { ActiveState } from './policy.js';

/** Keeps a server that accepts connections and drops them at once from being dialled in a tight loop. */
const MIN_REDIAL_INTERVAL_MS = 100;
const MIN_CONNECT_TIMEOUT_MS = 20_000;
const UNUSED: Status = { code: Code.UNAVAILABLE, message: 'the channel no longer uses this connection' };

export type SubchannelWatcher = (subchannel: Subchannel) => void;

/**
 * The connection to one address, with its back-off. It never dials unasked.
 *
 *     IDLE --connect()--> CONNECTING --> READY --(connection ends)--> IDLE
 *                                   '--> TRANSIENT_FAILURE --(back-off ends)--> IDLE
 */
export class Subchannel implements LinkEvents {
  readonly address: string;
  readonly authority: string | undefined;
  readonly watchers = new Set<SubchannelWatcher>();
  state: ActiveState = 'IDLE';
  /** Why the last attempt failed. */
  failure = '';
  link: Link | undefined;

  readonly #host: LinkHost;
  readonly #backoff: Backoff;
  #timer: Timer | undefined;
  #dialledAt = 0;
  #nextDialAt = 0;
  #isClosed = false;

  constructor(host: LinkHost, address: string, authority: string | undefined) {
    this.#host = host;
    this.#backoff = new Backoff(host.settings.backoff);
    this.address = address;
    this.authority = authority;
  }

  /** Watchers are not told of the step to CONNECTING, nor of anything else before this returns. */
  connect(): void {
    if (this.state !== 'IDLE') return;
    this.state = 'CONNECTING';
    const waitMs = this.#nextDialAt - performance.now();
    if (waitMs > 0) this.#timer = new Timer(waitMs, () => this.#dial());
    else this.#dial();
  }

  /** Calls that are open on the connection go on. */
  close(): void {
    const { link } = this;
    this.#isClosed = true;
    this.link = undefined;
    this.#timer?.cancel();
    link?.connection.shutdown({ status: UNUSED, reconnect: false });
  }

  onReady(link: Link): void {
    if (link !== this.link) return;
    this.#timer?.cancel();
    this.#backoff.reset();
    this.#enter('READY');
  }

  onShutdown(link: Link, { status, reconnect }: ShutdownReason): void {
    if (link !== this.link) return;
    this.link = undefined;
    if (this.state !== 'READY') {
      this.#fail(status);
      return;
    }
    this.#nextDialAt = reconnect && link.hasCarriedCalls ? 0 : this.#dialledAt + MIN_REDIAL_INTERVAL_MS;
    this.#enter('IDLE');
  }

  #dial(): void {
    const backoffMs = this.#backoff.next();
    this.#dialledAt = performance.now();
    this.#nextDialAt = this.#dialledAt + backoffMs;
    try {
      const link = new Link(this.#host, this.address, this.authority, this);
      const timeoutMs = this.#host.settings.connectTimeoutMs ?? Math.max(backoffMs, MIN_CONNECT_TIMEOUT_MS);
      const message = `no handshake within ${Math.round(timeoutMs)} ms (connectTimeoutMs)`;
      this.link = link;
      this.#timer = new Timer(timeoutMs, () => link.connection.close({ code: Code.UNAVAILABLE, message }));
    } catch (cause) {
      const message = (cause as { statusMessage?: string } | undefined)?.statusMessage ?? messageOf(cause);
      defer(() => this.#fail({ code: Code.UNAVAILABLE, message, cause }));
    }
  }

  #fail(status: Status): void {
    if (this.#isClosed) return;
    const { hub } = this.#host;
    this.failure = status.message;
    this.#timer?.cancel();
    this.#timer = new Timer(this.#nextDialAt - performance.now(), () => {
      this.#nextDialAt = 0;
      this.#enter('IDLE');
    });
    hub.emit?.({ type: 'connect-failed', owner: hub.owner, address: this.address, status });
    this.#enter('TRANSIENT_FAILURE');
  }

  #enter(state: ActiveState): void {
    this.state = state;
    for (const watcher of [...this.watchers]) if (this.watchers.has(watcher)) watcher(this);
  }
}
