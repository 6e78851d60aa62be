import { defer, isBinaryName, warnOnce } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import type { PickedCall } from '../api/balancer.js';
import type { ActiveState } from '../connections/subchannel.js';
import { checkBalancerConfig, message, numeric, withDefault } from '../util/proto-schemas.js';
import { randomIndex } from '../util/random.js';
import { inSharedScope } from '../util/shared-scope.js';
import { weightOf } from './endpoints.js';
import type { Member } from './member.js';
import { Members } from './members.js';
import { type LinkPicker, type PickResult, type Plan, type Policy, type PolicyHost, WAIT } from './policy.js';
import type { PolicyEntry } from './policy-table.js';
import { hashText, Ring, type RingOwner, type RingSize } from './ring.js';

/** The most that a config may ask for, and the most that it gets: 2 MiB of points. */
const MAX_ASKED_POINTS = 8 * 1024 * 1024;
const MAX_POINTS = 256 * 1024;
const DEFAULT_MIN_POINTS = 1024;
/** A ring of this many endpoints has `minRingSize` points. */
const NOMINAL_ENDPOINTS = 8;

interface RingConfig extends RingSize {
  /** In lower case, or empty. */
  readonly header: string;
}

interface Seat extends RingOwner {
  readonly member: Member;
}

export const ringHashEntry: PolicyEntry = {
  name: 'ring_hash',
  configure(value) {
    const { requestHashHeader, minRingSize, maxRingSize } = checkBalancerConfig(configSchema, value);
    if (maxRingSize > 0 && minRingSize > maxRingSize) throw new TypeError('minRingSize must not exceed maxRingSize');
    if (requestHashHeader === '') {
      warnOnce(
        "ring_hash has no requestHashHeader, so calls are not sticky: write { ring_hash: { requestHashHeader: 'x-user' } } in loadBalancingConfig",
      );
    }
    const config: RingConfig = {
      header: requestHashHeader.toLowerCase(),
      pointsPerWeight: Math.ceil((minRingSize || DEFAULT_MIN_POINTS) / NOMINAL_ENDPOINTS),
      maxPoints: Math.min(maxRingSize || MAX_POINTS, MAX_POINTS),
    };
    return { Policy: RingHash, config };
  },
};

/** As in protobuf, zero and the empty string mean that a field is not set. */
function configSchema(): z.ZodMiniType<{ requestHashHeader: string; minRingSize: number; maxRingSize: number }> {
  const size = withDefault(numeric(z.int().check(z.gte(0), z.lte(MAX_ASKED_POINTS))), 0);
  const isTextHeader = (name: string): boolean => /^[\w.-]*$/.test(name) && !isBinaryName(name.toLowerCase());
  const header = z.string().check(z.refine(isTextHeader, 'expected the name of a header that does not end in -bin'));
  return message({ requestHashHeader: withDefault(header, ''), minRingSize: size, maxRingSize: size });
}

/** Sends the calls that have one value in a header to one endpoint, which it dials on first need (gRFC A42 and A76). */
class RingHash implements Policy<RingConfig> {
  readonly #host: PolicyHost;
  readonly #members: Members;
  #config!: RingConfig;
  #seats: readonly Seat[] = [];
  /** Made at the first pick after the seats have changed. */
  #ring: Ring<Seat> | undefined;
  #state: ActiveState = 'IDLE';
  #ready: readonly Member[] = [];
  #idle: readonly Member[] = [];
  #isDialling = false;

  constructor(host: PolicyHost) {
    this.#host = host;
    this.#members = new Members(host, true, () => this.#aggregate());
  }

  update(plan: Plan<RingConfig>): void {
    const { pointsPerWeight, maxPoints } = plan.config;
    this.#members.update(plan);
    const seats = this.#members.all.map(seatOf);
    const isSameSize = pointsPerWeight === this.#config?.pointsPerWeight && maxPoints === this.#config.maxPoints;
    if (!isSameSize || !areSameSeats(seats, this.#seats)) this.#ring = undefined;
    this.#config = plan.config;
    this.#seats = seats;
    this.#aggregate();
  }

  connect(): void {
    if (this.#ready.length === 0) this.#dialAny();
  }

  close(): void {
    this.#members.close();
  }

  #aggregate(): void {
    const { all } = this.#members;
    this.#ready = all.filter(({ state }) => state === 'READY');
    this.#idle = all.filter(({ state }) => state === 'IDLE');
    this.#isDialling = all.some(({ state }) => state === 'CONNECTING');
    if (this.#ready.length > 0) this.#state = 'READY';
    else if (this.#idle.length === 0) this.#state = this.#isDialling ? 'CONNECTING' : 'TRANSIENT_FAILURE';
    else this.#state = this.#idle.length === all.length ? 'IDLE' : 'CONNECTING';
    // After a failure the others are tried in turn, so that the state comes to rest even if no call is waiting.
    if (this.#state === 'CONNECTING') this.#dialAny();
    this.#host.publish(this.#state, this.#pick);
  }

  readonly #pick: LinkPicker = (call) => {
    if (this.#state === 'TRANSIENT_FAILURE') return this.#members.failed;
    const key = call === undefined ? '' : this.#keyOf(call);
    if (key === '') return this.#pickAny(call);
    this.#ring ??= new Ring(this.#seats, this.#config);
    const member = this.#ring.find(hashText(key), hasNotFailed)?.member;
    if (member === undefined) return this.#members.failed;
    if (member.state === 'IDLE') this.#dial(member);
    return member.pick(call);
  };

  #keyOf({ metadata }: PickedCall): string {
    const { header } = this.#config;
    return header === '' ? '' : metadata.getAll(header).join(',');
  }

  /** A call without a key waits for no dial while any endpoint is ready, but such calls spread over all in time. */
  #pickAny(call: PickedCall | undefined): PickResult {
    if (call !== undefined || this.#ready.length === 0) this.#dialAny();
    return this.#ready[randomIndex(this.#ready.length)]?.pick(call) ?? WAIT;
  }

  #dialAny(): void {
    if (!this.#isDialling && this.#idle.length > 0) this.#dial(this.#idle[randomIndex(this.#idle.length)] as Member);
  }

  /** Not inside the pick, since a member that connects publishes. */
  #dial(member: Member): void {
    this.#isDialling = true;
    inSharedScope(() => defer(() => member.connect()));
  }
}

function hasNotFailed({ member }: Seat): boolean {
  return member.state !== 'TRANSIENT_FAILURE';
}

function seatOf(member: Member): Seat {
  const { addresses, attributes } = member.listing;
  const name = String(attributes?.hash_key ?? '') || (addresses[0] as string);
  return { member, name, weight: weightOf(member.listing) };
}

function areSameSeats(seats: readonly Seat[], others: readonly Seat[]): boolean {
  const isSame = ({ member, name, weight }: Seat, index: number): boolean =>
    member === others[index]?.member && name === others[index].name && weight === others[index].weight;
  return seats.length === others.length && seats.every(isSame);
}
