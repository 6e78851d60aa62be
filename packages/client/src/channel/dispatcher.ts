import { Code, type ConnectivityState, type Status } from '@switchyard/core';
import {
  type AsyncScope,
  defer,
  holdProcess,
  LazySet,
  type ObserverHub,
  Roster,
  type RosterEntry,
  Timer,
} from '@switchyard/core/internal';
import type { PickedCall } from '../api/balancer.js';
import type { PickedLink } from '../balancing/policy.js';
import type { ParsedServiceConfig } from '../config/parsed-config.js';
import { RetryThrottle } from '../config/retry-throttle.js';
import { SubchannelPool } from '../connections/subchannel-pool.js';
import { inSharedScope } from '../util/shared-scope.js';
import { elapsedSince } from '../util/time.js';
import { CALLS_PER_TURN, Pacer } from './pacer.js';
import type { Route, Routing } from './route.js';
import type { ChannelSettings } from './settings.js';

/** Something that keeps the channel busy until it leaves: a call, a ping or a wait for readiness. */
export interface Occupant {
  cancel(status: Status): void;
}

/** A call, which needs the service config before its first attempt. */
export interface ConfigurableCall extends Occupant {
  readonly waitsForReady: boolean;
  readonly isOver: boolean;
  /** The call has to wait for the resolver's first answer. */
  onUnconfigured(): void;
  onConfigured(config: ParsedServiceConfig, waitedMs: number): void;
}

/** Something that needs a connection. */
export interface Waiter {
  /** Absent for a ping or a wait for readiness, which are none of a balancer's business. */
  readonly call?: PickedCall & { readonly scope: AsyncScope | undefined };
  readonly waitsForReady: boolean;
  /** Set by the dispatcher while the waiter is in the queue. */
  queueEntry: RosterEntry<Waiter> | undefined;
  onPicked(pick: PickedLink): void;
  /** If `isFinal`, trying again is not allowed. */
  onPickFailed(status: Status, isFinal: boolean): void;
}

/** How long a closing connection may take to say goodbye once the last call has ended. */
const GOODBYE_MS = 1000;
const SHUT_DOWN: Status = { code: Code.UNAVAILABLE, message: 'the channel has been shut down: create a new one' };
const CLOSED: Status = { code: Code.CANCELLED, message: 'the channel was closed' };

/** A channel's traffic control: it admits calls, holds them in order until there is a connection, and sees them out. */
export class Dispatcher {
  /** Whether every transport that this channel can use takes objects uncopied. */
  readonly takesReferences: boolean;
  readonly stateListeners = new LazySet<(state: ConnectivityState) => void>();
  readonly throttle = new RetryThrottle();
  state: ConnectivityState = 'IDLE';

  readonly #route: Route;
  readonly #settings: ChannelSettings;
  readonly #hub: ObserverHub;
  readonly #pool: SubchannelPool;
  readonly #occupants = new Roster<Occupant>();
  /** The calls that wait for the first resolution, with when they began to. */
  #unconfigured: Map<ConfigurableCall, number> | undefined;
  readonly #queue = new Roster<Waiter>();
  #pacer: Pacer<ConfigurableCall> | undefined;
  #routing: Routing | undefined;
  /** Runs while the channel is not idle. The timer holds the process while the channel is busy. */
  #idleTimer: Timer | undefined;
  #idleSince = 0;
  /** Whether the queue has yet to be tried against the latest picker. */
  #drainState: 'done' | 'due' | 'running' = 'done';
  #stopped: Promise<void> | undefined;
  #onVacated: (() => void) | undefined;

  constructor(route: Route, settings: ChannelSettings, hub: ObserverHub) {
    this.#route = route;
    this.#settings = settings;
    this.#hub = hub;
    this.#pool = new SubchannelPool(settings, hub, () => this.#queue.size > 0);
    this.takesReferences = route.providers?.every(({ capabilities }) => capabilities.references) ?? false;
  }

  /** Why nothing new may enter, if that is so. */
  get refusal(): Status | undefined {
    if (this.#stopped !== undefined) return SHUT_DOWN;
    const { maxQueuedCalls } = this.#settings;
    if (this.#queue.size + (this.#unconfigured?.size ?? 0) < maxQueuedCalls) return undefined;
    const message = `${maxQueuedCalls} calls are already waiting for a connection; make fewer or raise maxQueuedCalls`;
    return { code: Code.RESOURCE_EXHAUSTED, message };
  }

  enter<T extends Occupant>(occupant: T): RosterEntry<T> {
    if (this.#idleTimer === undefined) this.#watchIdle(this.#settings.idleTimeoutMs);
    if (this.#occupants.size === 0) this.#idleTimer?.holdProcess(!this.#settings.isBackground);
    return this.#occupants.add(occupant) as RosterEntry<T>;
  }

  leave(entry: RosterEntry<Occupant>): void {
    this.#occupants.remove(entry);
    this.#unconfigured?.delete(entry.value as ConfigurableCall);
    if (this.#occupants.size > 0) return;
    this.#idleSince = performance.now();
    this.#idleTimer?.holdProcess(false);
    this.#onVacated?.();
  }

  /** Gives the call its service config: now, or once there is one and it is the call's turn. */
  configure(call: ConfigurableCall): void {
    const isCrowded = this.#occupants.size > CALLS_PER_TURN && this.state === 'READY';
    if (isCrowded) this.#pacer ??= new Pacer((each, waitedMs) => each.isOver || this.#configure(each, waitedMs));
    if (isCrowded || this.#pacer?.hasWaiting) this.#pacer?.add(call);
    else this.#configure(call, 0);
  }

  /** Finds the waiter a connection, now or once there is one. */
  pick(waiter: Waiter): void {
    const routing = this.#routing ?? this.#wake();
    // A newcomer must not overtake those that a new picker has yet to see, but may fail ahead of them.
    const isItsTurn = this.#queue.size === 0 || this.#drainState === 'done' || routing.state === 'TRANSIENT_FAILURE';
    if (isItsTurn && this.#dispatch(waiter, routing)) return;
    if (!isItsTurn) this.#drainSoon();
    waiter.queueEntry = this.#queue.add(waiter);
    if (this.#queue.size === 1) this.#pool.onDemand();
    routing.connect();
  }

  withdraw(waiter: Waiter): void {
    if (waiter.queueEntry === undefined) return;
    this.#queue.remove(waiter.queueEntry);
    waiter.queueEntry = undefined;
  }

  /** Starts connecting, if the channel is idle. */
  connect(): void {
    if (this.#stopped !== undefined) return;
    this.#idleSince = performance.now();
    if (this.#idleTimer === undefined) this.#watchIdle(this.#settings.idleTimeoutMs);
    (this.#routing ?? this.#wake()).connect();
  }

  describeWait(): string {
    const routing = this.#routing;
    if (routing?.state === 'READY' && this.#pacer?.hasWaiting) return 'waiting for its turn in a burst of calls';
    const what = routing?.config === undefined ? `resolving ${this.#route.name}` : `connecting to ${this.#route.name}`;
    return routing?.state === 'TRANSIENT_FAILURE' ? `${what}: ${routing.failure().message}` : what;
  }

  shutdown(): Promise<void> {
    this.#stopped ??= this.#stop();
    this.#report('SHUTDOWN');
    return this.#stopped;
  }

  close(): Promise<void> {
    const stopped = this.shutdown();
    for (const occupant of this.#occupants.toArray()) occupant.cancel(CLOSED);
    this.#sleep();
    this.#pool.closeLinks(CLOSED);
    return stopped;
  }

  #configure(call: ConfigurableCall, waitedMs: number): void {
    const routing = this.#routing ?? this.#wake();
    if (routing.config !== undefined && !this.#unconfigured?.size) {
      call.onConfigured(routing.config, waitedMs);
    } else {
      this.#unconfigured ??= new Map();
      this.#unconfigured.set(call, performance.now() - waitedMs);
      if (routing.config === undefined) call.onUnconfigured();
      if (routing.state === 'TRANSIENT_FAILURE') this.#drainSoon();
    }
  }

  /** Returns false if the waiter has to wait. */
  #dispatch(waiter: Waiter, routing: Routing): boolean {
    const { call } = waiter;
    const { picker } = routing;
    const pick = call?.scope === undefined ? picker(call) : call.scope.runInAsyncScope(picker, undefined, call);
    if (pick.kind === 'wait' || (pick.kind === 'fail' && (waiter.waitsForReady || routing.isTryingSpares)))
      return false;
    this.withdraw(waiter);
    if (pick.kind === 'link') waiter.onPicked(pick);
    else if (pick.kind === 'drop') waiter.onPickFailed(pick.status, true);
    else waiter.onPickFailed(routing.failure(pick), false);
    return true;
  }

  #wake(): Routing {
    const routing = this.#route.createRouting(this.#pool, this.throttle, () => {
      this.#report(routing.state);
      this.#drainSoon();
    });
    this.#routing = routing;
    this.#report('CONNECTING');
    routing.start();
    return routing;
  }

  #sleep(): void {
    this.#idleTimer?.cancel();
    this.#idleTimer = undefined;
    this.#routing?.close();
    this.#routing = undefined;
    this.#report('IDLE');
  }

  /** Changes are reported from deep inside a policy, where it would not be safe to start and end calls. */
  #drainSoon(): void {
    if (this.#drainState === 'due') return;
    this.#drainState = 'due';
    const drain = (): void => {
      this.#drainState = 'running';
      if (this.#routing !== undefined) this.#drain(this.#routing);
      if (this.#drainState === 'running') this.#drainState = 'done';
    };
    inSharedScope(() => defer(drain));
  }

  #configureWaiting(routing: Routing): void {
    for (const [call, since] of this.#unconfigured ?? []) {
      if (routing.config !== undefined) {
        this.#unconfigured?.delete(call);
        call.onConfigured(routing.config, Math.max(performance.now() - since, 0));
      } else if (routing.state === 'TRANSIENT_FAILURE' && !call.waitsForReady) {
        call.cancel(routing.failure());
      }
    }
  }

  #drain(routing: Routing): void {
    this.#configureWaiting(routing);
    if (this.#unconfigured?.size === 0) this.#unconfigured = undefined;
    const { picker } = routing;
    for (const waiter of this.#queue.toArray()) {
      // A newer picker must start from the head of the queue, or a later waiter would overtake an earlier one.
      if (routing.picker !== picker) return;
      if (waiter.queueEntry !== undefined) this.#dispatch(waiter, routing);
    }
    if (this.#queue.size > 0) routing.connect();
  }

  #watchIdle(delayMs: number): void {
    const check = (): void => {
      const { idleTimeoutMs } = this.#settings;
      const leftMs = this.#occupants.size > 0 ? idleTimeoutMs : idleTimeoutMs - elapsedSince(this.#idleSince);
      if (leftMs > 0) this.#watchIdle(leftMs);
      else this.#sleep();
    };
    const holdsProcess = this.#occupants.size > 0 && !this.#settings.isBackground;
    this.#idleTimer = inSharedScope(() => new Timer(delayMs, check, holdsProcess));
  }

  #report(state: ConnectivityState): void {
    if (state === this.state || this.state === 'SHUTDOWN') return;
    this.state = state;
    inSharedScope(() => this.#hub.begin('state', { type: 'state', owner: this.#hub.owner, state }));
    for (const listener of this.stateListeners) listener(state);
  }

  async #stop(): Promise<void> {
    if (this.#occupants.size > 0) {
      await new Promise<void>((resolve) => {
        this.#onVacated = resolve;
      });
    }
    this.#report('SHUTDOWN');
    this.#sleep();
    const goodbye = new Timer(GOODBYE_MS, () => this.#pool.closeLinks(CLOSED));
    const processHold = holdProcess();
    await new Promise<void>((resolve) => this.#pool.whenEmpty(resolve));
    goodbye.cancel();
    processHold.cancel();
    this.#hub.close();
  }
}
