import { Code, type ConnectivityState, type ShutdownReason, type Status } from '@switchyard/core';
import { defer, messageOf, PeerTimeout, Timer } from '@switchyard/core/internal';
import { inSharedScope } from '../util/shared-scope.js';
import { elapsedSince } from '../util/time.js';
import { DialSchedule } from './dial-schedule.js';
import { Link, type LinkEvents, type LinkHost } from './link.js';
import { BRIEF_MS, type Usage } from './usage.js';

const UNUSED: Status = { code: Code.UNAVAILABLE, message: 'the channel no longer uses this connection' };

/** The state of anything that has not been shut down. */
export type ActiveState = Exclude<ConnectivityState, 'SHUTDOWN'>;

export type SubchannelWatcher = (subchannel: Subchannel) => void;

export interface SubchannelHost extends LinkHost {
  /** Whether a call is waiting for a connection. */
  hasDemand(): boolean;
  /** How long the channel's latest handshake took. */
  handshakeMs: number;
}

/**
 * The connection to one address, with its back-off. It never dials unasked, and it outlasts its watchers, so that
 * letting go of an address and taking it again gains no dial.
 *
 *     IDLE --connect()--> CONNECTING --> READY --(connection ends)--> IDLE
 *                              |           | (two in a row were wasted)
 *                              '--> TRANSIENT_FAILURE --(back-off ends)--> IDLE
 */
export class Subchannel implements LinkEvents {
  readonly address: string;
  readonly authority: string | undefined;
  state: ActiveState = 'IDLE';
  /** From a failure until the next handshake, through any dials between (gRFC A62). */
  hasFailed = false;
  /** Why the last attempt failed. */
  failure = '';
  link: Link | undefined;

  readonly #host: SubchannelHost;
  readonly #watchers = new Set<SubchannelWatcher>();
  readonly #schedule: DialSchedule;
  #earlierUsage: Usage | undefined;
  #timer: Pick<Timer, 'cancel'> | undefined;
  #connectingSince = 0;
  #isDialling = false;
  /** The server drains connections before any call comes. It may be well, so a call need not wait out the back-off. */
  #isResting = false;

  constructor(host: SubchannelHost, address: string, authority: string | undefined) {
    this.#host = host;
    this.#schedule = new DialSchedule(host.settings.backoff);
    this.address = address;
    this.authority = authority;
  }

  get isUsed(): boolean {
    return this.#watchers.size > 0;
  }

  /** Whether a new subchannel would do just as well. */
  get isForgettable(): boolean {
    return !this.#isDialling && this.#schedule.hasLapsed;
  }

  /** While the state is CONNECTING. */
  get connectingForMs(): number {
    return elapsedSince(this.#connectingSince);
  }

  watch(watcher: SubchannelWatcher): void {
    const wasUsed = this.isUsed;
    this.#watchers.add(watcher);
    if (wasUsed || this.#isDialling || !this.hasFailed || this.#schedule.waitMs === 0) return;
    this.state = 'TRANSIENT_FAILURE';
    this.#awaitTurn(() => this.#enter('IDLE'));
  }

  /** Once the last watcher has gone, open calls go on, and so does a dial: the next watcher may want its outcome. */
  unwatch(watcher: SubchannelWatcher): void {
    if (this.#watchers.delete(watcher) && !this.isUsed && !this.#isDialling) this.#letGo();
  }

  /** Watchers are not told of the step to CONNECTING, nor of anything else before this returns. */
  connect(): void {
    if (this.state !== 'IDLE') return;
    this.state = 'CONNECTING';
    this.#connectingSince = performance.now();
    if (this.#schedule.waitMs === 0 || (this.#isResting && this.#host.hasDemand())) this.#dial();
    else this.#awaitTurn(() => this.#dial());
  }

  /** A call has begun to wait for a connection. */
  onDemand(): void {
    if (this.#isResting && this.state === 'CONNECTING' && !this.#isDialling) this.#dial();
  }

  /** Cuts a back-off short, if the schedule allows. Watchers are told as little as by `connect`. */
  dialEarly(): void {
    if (this.state !== 'TRANSIENT_FAILURE' || !this.#schedule.mayDialEarly) return;
    this.state = 'CONNECTING';
    this.#connectingSince = performance.now();
    this.#dial();
  }

  /** Lets the next dial count as a first try, if the back-off is over. */
  forgive(): void {
    if (this.state === 'IDLE' && this.#schedule.waitMs === 0) this.hasFailed = false;
  }

  /** Ends a dial that nobody watches, which counts as a failure. */
  abandonIfUnused(reason: string): void {
    if (this.isUsed || !this.#isDialling) return;
    this.#isDialling = false;
    this.hasFailed = true;
    this.failure = reason;
    this.#letGo();
  }

  onReady(link: Link): void {
    if (link !== this.link) return;
    this.#timer?.cancel();
    this.#timer = undefined;
    this.#host.handshakeMs = this.#schedule.sinceDialMs;
    this.#isDialling = false;
    this.hasFailed = false;
    this.#enter('READY');
    // Not inside the transport's own event, and not before a connection that ends at once has been judged.
    if (!this.isUsed) defer(() => !this.isUsed && link === this.link && this.#letGo());
  }

  onShutdown(link: Link, { status, reconnect }: ShutdownReason): void {
    if (link !== this.link) return;
    this.link = undefined;
    if (this.state === 'READY') this.#onConnectionEnd(link.usage, status, reconnect);
    else this.#fail(status);
  }

  /** One wasted connection may have crossed a restart. With the second, the back-off goes on as if dials had failed. */
  #onConnectionEnd(usage: Usage, status: Status, isGraceful: boolean): void {
    const earlier = this.#earlierUsage;
    this.#earlierUsage = usage;
    usage.onConnectionEnd();
    // Open calls are given the benefit of the doubt, unless the last connection refused all of its own.
    const isSecondWaste = usage.seemsWasted && earlier?.wasWasted && (earlier.hasCalls || !usage.hasCalls);
    if (!isSecondWaste) {
      this.#schedule.restart(isGraceful && usage.hasCalls ? 0 : BRIEF_MS);
    } else if (isGraceful && !usage.hasCalls && !this.#host.hasDemand() && this.#schedule.mayDialEarly) {
      this.#isResting = true;
    } else {
      this.#fail({ ...status, message: `its connections end before they serve a call: ${status.message}` });
      return;
    }
    this.#enter('IDLE');
  }

  #dial(): void {
    this.#timer?.cancel();
    this.#schedule.onDial();
    this.#isDialling = true;
    this.#isResting = false;
    inSharedScope(() => {
      try {
        const link = new Link(this.#host, this.address, this.authority, this);
        const timeoutMs = this.#host.settings.connectTimeoutMs ?? this.#schedule.connectTimeoutMs;
        const message = `no handshake within ${Math.round(timeoutMs)} ms (connectTimeoutMs)`;
        this.link = link;
        this.#timer = new PeerTimeout(timeoutMs, () => link.connection.close({ code: Code.UNAVAILABLE, message }));
      } catch (cause) {
        const message = (cause as { statusMessage?: string } | undefined)?.statusMessage ?? messageOf(cause);
        defer(() => this.#isDialling && this.#fail({ code: Code.UNAVAILABLE, message, cause }));
      }
    });
  }

  #fail(status: Status): void {
    const { hub } = this.#host;
    this.#timer?.cancel();
    this.#isDialling = false;
    this.hasFailed = true;
    this.failure = status.message;
    hub.emit?.({ type: 'connect-failed', owner: hub.owner, address: this.address, status });
    if (this.isUsed) this.#awaitTurn(() => this.#enter('IDLE'));
    this.#enter(this.isUsed ? 'TRANSIENT_FAILURE' : 'IDLE');
  }

  #awaitTurn(then: () => void): void {
    this.#timer?.cancel();
    this.#timer = new Timer(this.#schedule.waitMs, () => {
      this.#schedule.onTurn();
      then();
    });
  }

  /** Leaves no timer and no connection. The schedule stays. */
  #letGo(): void {
    const { link } = this;
    if (this.state === 'READY') this.#schedule.restart(link?.usage.hasCalls ? 0 : BRIEF_MS);
    this.state = 'IDLE';
    this.link = undefined;
    this.#timer?.cancel();
    link?.connection.shutdown({ status: UNUSED, reconnect: false });
  }

  #enter(state: ActiveState): void {
    this.state = state;
    for (const watcher of [...this.#watchers]) if (this.#watchers.has(watcher)) watcher(this);
  }
}
