import type { Metadata, Method } from '@switchyard/core';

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
 * createChannel(target, { balancers: [nearest], balancer: 'nearest' });
 */
export interface Balancer {
  /** Its key in a service config's `loadBalancingConfig`. */
  readonly name: string;
  /** Checks the value under that key, throwing if it is bad, and returns what `createPicker` will be given. */
  parseConfig?(config: Readonly<Record<string, unknown>>): unknown;
  /** Called whenever the ready endpoints change, and never with none. */
  createPicker<Ready extends ReadyEndpoint>(endpoints: readonly Ready[], config: unknown): Picker<Ready>;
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
