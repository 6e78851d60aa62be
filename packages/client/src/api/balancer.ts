import type { Code, Metadata, Method } from '@switchyard/core';
import type { Endpoint } from './resolver.js';

/**
 * Spreads calls over a channel's endpoints. The channel keeps every endpoint connected and checks its
 * health; the balancer only chooses among those that are ready.
 *
 * @example
 * const nearest: Balancer = {
 *   name: 'nearest',
 *   createPicker(endpoints) {
 *     const chosen = endpoints.find(({ attributes }) => attributes.zone === 'eu-1') ?? endpoints[0]!;
 *     return () => chosen;
 *   },
 * };
 * createChannel('orders.example:443', { balancers: [nearest], balancer: 'nearest' });
 */
export interface Balancer {
  /** Its key in a service config's `loadBalancingConfig`. */
  readonly name: string;
  /** Checks the value under that key, throwing if it is bad, and returns what `createPicker` will be given. */
  parseConfig?(config: Readonly<Record<string, unknown>>): unknown;
  /** Called whenever the ready endpoints change, and never with none. */
  createPicker<Ready extends ReadyEndpoint>(endpoints: readonly Ready[], config: unknown): Picker<Ready>;
  /** Told how each attempt ended. */
  onOutcome?(outcome: AttemptOutcome): void;
}

/** Chooses the endpoint for one attempt. If it throws, the call fails and is not retried. */
export type Picker<Ready> = (call: PickedCall) => Ready;

/** The call that a picker chooses an endpoint for. */
export interface PickedCall {
  readonly method: Method;
  readonly metadata: Metadata;
}

/** A server that is connected and healthy. */
export interface ReadyEndpoint {
  /** The one of its addresses that is connected. */
  readonly address: string;
  /** What the resolver said of the endpoint. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** This channel's calls that are open on it now. */
  readonly openCalls: number;
}

/** How one attempt of a call ended. An attempt that was never sent has no outcome. */
export interface AttemptOutcome {
  /** As the resolver gave it. */
  readonly endpoint: Endpoint;
  /** The one of its addresses that the attempt took. */
  readonly address: string;
  readonly method: Method;
  readonly code: Code;
  /** From the pick to the end. */
  readonly durationMs: number;
}

/**
 * A balancer that leaves the choosing to another: the one that its config names under `childPolicy`, or `round_robin`.
 *
 * @example
 * const breaker: ParentBalancer = {
 *   name: 'breaker',
 *   wrap: (child) => ({
 *     onOutcome({ endpoint, code }) {
 *       if (code !== Code.RESOURCE_EXHAUSTED) return;
 *       child.eject(endpoint);
 *       setTimeout(() => child.restore(endpoint), 1000).unref();
 *     },
 *   }),
 * };
 */
export interface ParentBalancer extends Pick<Balancer, 'name' | 'parseConfig'> {
  /** Called when a channel starts to use this balancer, and again after each idle spell. */
  wrap(child: ChildBalancer): BalancerWrapper;
}

/** A parent balancer's hold on its child. */
export interface ChildBalancer {
  /** Keeps new calls from the endpoint, until it is restored or no longer listed. Its connection stays. */
  eject(endpoint: Endpoint): void;
  restore(endpoint: Endpoint): void;
}

/** A parent balancer at work in one channel. If a method throws, that is a process warning, and calls go on. */
export interface BalancerWrapper extends Pick<Balancer, 'onOutcome'> {
  /** Takes each answer of the resolver, with the config. May return the endpoints that the child gets in their place. */
  update?(endpoints: readonly Endpoint[], config: unknown): readonly Endpoint[] | undefined;
  close?(): void;
}
