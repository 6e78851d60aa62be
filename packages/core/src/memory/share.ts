import { defer } from '../util/defer.js';
import { Roster, type RosterEntry } from '../util/roster.js';
import type { Status } from '../values/status.js';

/** What a connection may always hold of each share, so that its small calls go on whatever the others do. */
export const GUARANTEED_BYTES = 16 * 1024;
/** The rest of a share is kept for the connections that hold less than their fair part. */
const COMMON_PART = 3 / 4;
/** With few connections, a fair part is still small, so that there is one left for the next. */
const MIN_FAIR_PARTS = 16;

/** A wish for memory that may have to wait. */
export interface Claim {
  readonly claimedBytes: number;
  /** `claimedBytes` have been added to the stake, and are the claimant's to remove. */
  onGranted(): void;
  onRefused(status: Status): void;
}

export interface ShareOwner {
  readonly connectionCount: number;
  limitOf(share: Share): number;
  /** Something waits, so check from time to time that it will not wait for ever. */
  watch(): void;
}

/** The memory that all connections hold for one purpose. */
export class Share {
  used = 0;
  readonly waiting = new Set<Stake>();
  /** How many checks in a row have found claims waiting and none granted. */
  stuckChecks = 0;
  /** The share was stuck, so it may use what the others leave until nothing waits. */
  isBorrowing = false;

  readonly #owner: ShareOwner;
  #isServingDue = false;

  constructor(owner: ShareOwner) {
    this.#owner = owner;
  }

  get limit(): number {
    return this.#owner.limitOf(this);
  }

  get fairPart(): number {
    return this.limit / Math.max(this.#owner.connectionCount, MIN_FAIR_PARTS);
  }

  enlist(stake: Stake): void {
    this.waiting.add(stake);
    this.#owner.watch();
    this.serveSoon();
  }

  dismiss(stake: Stake): void {
    this.waiting.delete(stake);
    if (this.waiting.size > 0) return;
    this.stuckChecks = 0;
    this.isBorrowing = false;
  }

  /** Not at once: memory is freed from deep inside other calls. */
  serveSoon(): void {
    if (this.#isServingDue) return;
    this.#isServingDue = true;
    defer(() => {
      this.#isServingDue = false;
      this.#serve();
    });
  }

  /** Grants one claim of each connection in turn, starting with those that hold least. */
  #serve(): void {
    let round = [...this.waiting].sort((a, b) => a.used - b.used);
    while (round.length > 0) round = round.filter((stake) => stake.grantNext());
  }
}

/** One connection's part of a share. */
export class Stake {
  used = 0;
  /** The connection's own limit. */
  cap = Number.POSITIVE_INFINITY;
  /** The peer has sat on memory that others were waiting for, so it gets none of what is kept for them. */
  hasStalled = false;
  /** The connection may have one claim at a time even while the share is full. */
  isFavoured = false;

  readonly #share: Share;
  #claims: Roster<Claim> | undefined;

  constructor(share: Share) {
    this.#share = share;
  }

  get isWaiting(): boolean {
    return this.#claims !== undefined && this.#claims.size > 0;
  }

  /** Counts memory that is already taken, or with a negative number, given back. */
  add(bytes: number): void {
    const share = this.#share;
    this.used += bytes;
    share.used += bytes;
    if (bytes < 0 && share.waiting.size > 0) share.serveSoon();
  }

  /** Whether the share is fuller than `part` of its limit, and this connection is among those to blame. */
  exceeds(part: number): boolean {
    if (this.used <= GUARANTEED_BYTES) return false;
    const { used, limit, fairPart } = this.#share;
    return used > part * limit && (this.used > fairPart || used > 2 * part * limit);
  }

  /** Adds `bytes` if there is room for them and nobody is waiting for it. */
  tryTake(bytes: number): boolean {
    const mayTake = this.used + bytes <= GUARANTEED_BYTES || (this.#share.waiting.size === 0 && this.#hasRoom);
    if (mayTake) this.add(bytes);
    return mayTake;
  }

  /** After `tryTake` has said no. */
  wait(claim: Claim): RosterEntry<Claim> {
    this.#claims ??= new Roster();
    this.#share.enlist(this);
    return this.#claims.add(claim);
  }

  withdraw(entry: RosterEntry<Claim>): void {
    this.#claims?.remove(entry);
    if (!this.isWaiting) this.#share.dismiss(this);
  }

  grantNext(): boolean {
    const claim = this.#claims?.first;
    if (claim === undefined || !(this.used + claim.claimedBytes <= GUARANTEED_BYTES || this.#hasRoom)) return false;
    this.#share.stuckChecks = 0;
    this.#claims?.shift();
    // To the back, so that connections which hold the same take turns.
    if (!this.isWaiting) this.#share.dismiss(this);
    else if (this.#share.waiting.delete(this)) this.#share.waiting.add(this);
    this.add(claim.claimedBytes);
    claim.onGranted();
    return true;
  }

  refuseAll(status: Status): void {
    for (let claim = this.#claims?.shift(); claim !== undefined; claim = this.#claims?.shift()) claim.onRefused(status);
    this.#share.dismiss(this);
  }

  /** The size of the claim is left out, so that a message larger than the whole share can still finish. */
  get #hasRoom(): boolean {
    const { used, limit, fairPart } = this.#share;
    if (this.isFavoured && this.used <= GUARANTEED_BYTES) return true;
    const isModest = this.used < fairPart && !this.hasStalled;
    return this.used < this.cap && used < (isModest ? limit : limit * COMMON_PART);
  }
}
