import type { AsyncResource } from 'node:async_hooks';
import { Code, type ConnectivityState, type Status } from '@switchyard/core';
import { defer, holdProcess, type ObserverHub, Roster, type RosterEntry, Timer } from '@switchyard/core/internal';
import type { PickedCall } from '../balancers.js';
import { RetryThrottle } from '../config/retry-throttle.js';
import type { ParsedServiceConfig } from '../config/service-config.js';
import { pluginFailure } from '../plugin-failure.js';
import type { ParsedTarget } from '../resolving/target.js';
import type { ChannelSettings } from '../settings.js';
import { inSharedScope } from '../shared-scope.js';
import { elapsedSince } from '../time.js';
import { Connector } from './connector.js';
import type { Backend } from './policy.js';
import { SubchannelPool } from './subchannel-pool.js';

/** Something that keeps the channel busy until it leaves: a call, a ping or a wait for readiness. */
export interface Occupant {
  cancel(status: Status): void;
}

export interface ChannelCall extends Occupant {
  readonly waitsForReady: boolean;
  /** The call has to wait for the resolver's first answer. */
  onUnconfigured(): void;
  onConfigured(config: ParsedServiceConfig, waitedMs: number): void;
}

/** Something that needs a connection. */
export interface Waiter {
  /** Absent for a ping or a wait for readiness, which are none of a balancer's business. */
  readonly call?: PickedCall & { readonly scope: AsyncResource | undefined };
  readonly waitsForReady: boolean;
  /** Set by the dispatcher while this is in its queue. */
  queueEntry: RosterEntry<Waiter> | undefined;
  onPicked(backend: Backend): void;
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
  readonly stateListeners = new Set<(state: ConnectivityState) => void>();
  readonly throttle = new RetryThrottle();
  state: ConnectivityState = 'IDLE';

  readonly #target: ParsedTarget;
  readonly #settings: ChannelSettings;
  readonly #hub: ObserverHub;
  readonly #pool: SubchannelPool;
  readonly #occupants = new Roster<Occupant>();
  /** The calls that wait for the first resolution, with when they began to. */
  readonly #unconfigured = new Map<ChannelCall, number>();
  readonly #queue = new Roster<Waiter>();
  #connector: Connector | undefined;
  /** Runs while there is a connector. It holds the process while the channel is busy. */
  #idleTimer: Timer | undefined;
  #idleSince = 0;
  #isDrainDue = false;
  #stopped: Promise<void> | undefined;
  #onVacated: (() => void) | undefined;

  constructor(target: ParsedTarget, settings: ChannelSettings, hub: ObserverHub) {
    this.#target = target;
    this.#settings = settings;
    this.#hub = hub;
    this.#pool = new SubchannelPool(settings, hub, () => this.#queue.size > 0);
    this.takesReferences = target.providers?.every(({ capabilities }) => capabilities.references) ?? false;
  }

  /** Why nothing new may enter, if that is so. */
  get refusal(): Status | undefined {
    if (this.#stopped !== undefined) return SHUT_DOWN;
    const { maxQueuedCalls } = this.#settings;
    if (this.#queue.size + this.#unconfigured.size < maxQueuedCalls) return undefined;
    const message = `${maxQueuedCalls} calls are already waiting for a connection; make fewer or raise maxQueuedCalls`;
    return { code: Code.RESOURCE_EXHAUSTED, message };
  }

  enter<T extends Occupant>(occupant: T): RosterEntry<T> {
    if (this.#idleTimer === undefined) this.#watchIdle(this.#settings.idleTimeoutMs);
    if (this.#occupants.size === 0) this.#idleTimer?.holdProcess(true);
    return this.#occupants.add(occupant) as RosterEntry<T>;
  }

  leave(entry: RosterEntry<Occupant>): void {
    this.#occupants.remove(entry);
    if (this.#unconfigured.size > 0) this.#unconfigured.delete(entry.value as ChannelCall);
    if (this.#occupants.size > 0) return;
    this.#idleSince = performance.now();
    this.#idleTimer?.holdProcess(false);
    this.#onVacated?.();
  }

  /** Gives the call its service config, now or once there is one. */
  configure(call: ChannelCall): void {
    const connector = this.#connector ?? this.#wake();
    if (connector.config !== undefined && this.#unconfigured.size === 0) {
      call.onConfigured(connector.config, 0);
    } else {
      this.#unconfigured.set(call, performance.now());
      if (connector.config === undefined) call.onUnconfigured();
      if (connector.state === 'TRANSIENT_FAILURE') this.#drainSoon();
    }
  }

  /** Finds the waiter a connection, now or once there is one. */
  pick(waiter: Waiter): void {
    const connector = this.#connector ?? this.#wake();
    // It must not overtake the queue on the way to a connection, but it may fail ahead of it.
    const isItsTurn = this.#queue.size === 0 || connector.state === 'TRANSIENT_FAILURE';
    if (isItsTurn && this.#dispatch(waiter, connector)) return;
    waiter.queueEntry = this.#queue.add(waiter);
    if (this.#queue.size === 1) this.#pool.onDemand();
    connector.policy?.connect();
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
    (this.#connector ?? this.#wake()).policy?.connect();
  }

  describeWait(): string {
    const connector = this.#connector;
    const what =
      connector?.config === undefined ? `resolving ${this.#target.name}` : `connecting to ${this.#target.name}`;
    return connector?.state === 'TRANSIENT_FAILURE' ? `${what}: ${connector.failure.message}` : what;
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

  /** Returns false if the waiter has to wait. */
  #dispatch(waiter: Waiter, connector: Connector): boolean {
    const { policy } = connector;
    if (policy?.state === 'READY') {
      let backend: Backend;
      try {
        const { call } = waiter;
        backend = call?.scope === undefined ? policy.pick(call) : call.scope.runInAsyncScope(policy.pick, policy, call);
      } catch (error) {
        waiter.onPickFailed(pluginFailure(error, Code.UNAVAILABLE, 'the balancer failed'), true);
        return true;
      }
      waiter.onPicked(backend);
      return true;
    }
    if (waiter.waitsForReady || connector.state !== 'TRANSIENT_FAILURE') return false;
    waiter.onPickFailed(connector.failure, false);
    return true;
  }

  #wake(): Connector {
    const connector = new Connector(this.#target, this.#pool, this.throttle, () => {
      this.#report(connector.state);
      this.#drainSoon();
    });
    this.#connector = connector;
    this.#report('CONNECTING');
    connector.start();
    return connector;
  }

  #sleep(): void {
    this.#idleTimer?.cancel();
    this.#idleTimer = undefined;
    this.#connector?.close();
    this.#connector = undefined;
    this.#report('IDLE');
  }

  /** Changes are reported from deep inside a policy, where it would not be safe to start and end calls. */
  #drainSoon(): void {
    if (this.#isDrainDue) return;
    this.#isDrainDue = true;
    const drain = (): void => {
      this.#isDrainDue = false;
      if (this.#connector !== undefined) this.#drain(this.#connector);
    };
    inSharedScope(() => defer(drain));
  }

  #drain(connector: Connector): void {
    for (const [call, since] of this.#unconfigured) {
      if (connector.config !== undefined) {
        this.#unconfigured.delete(call);
        call.onConfigured(connector.config, Math.max(performance.now() - since, 0));
      } else if (connector.state === 'TRANSIENT_FAILURE' && !call.waitsForReady) {
        call.cancel(connector.failure);
      }
    }
    for (const waiter of this.#queue.toArray()) {
      const mustWait = connector.state !== 'READY' && (waiter.waitsForReady || connector.state !== 'TRANSIENT_FAILURE');
      if (mustWait || waiter.queueEntry === undefined) continue;
      this.withdraw(waiter);
      this.#dispatch(waiter, connector);
    }
    if (this.#queue.size > 0) connector.policy?.connect();
  }

  #watchIdle(delayMs: number): void {
    const check = (): void => {
      const { idleTimeoutMs } = this.#settings;
      const leftMs = this.#occupants.size > 0 ? idleTimeoutMs : idleTimeoutMs - elapsedSince(this.#idleSince);
      if (leftMs > 0) this.#watchIdle(leftMs);
      else this.#sleep();
    };
    this.#idleTimer = inSharedScope(() => new Timer(delayMs, check, this.#occupants.size > 0));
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
