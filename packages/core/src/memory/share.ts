import { defer } from '../util/defer.js';
import { LazySet } from '../util/lazy-set.js';
import { Roster, type RosterEntry } from '../util/roster.js';
import type { Status } from '../values/status.js';

/** What a connection may always hold of each share, so that its small calls go on whatever the others do. */
export const GUARANTEED_BYTES = 16 * 1024;
/** The rest of a share is kept for the connections that hold less than their fair part. */
const COMMON_PART = 3 / 4;
/** With few connections, a fair part is still small, so that there is one left for the next. */
const MIN_FAIR_PARTS = 16;
/** A connection gets this part of the spare room that is left, so that a smaller claim always finds some. */
export const SPARE_PART = 1 / 4;

/** A wish for memory that may have to wait. */
export interface Claim {
  readonly claimedBytes: number;
  /** `claimedBytes` have been added to the stake, and are the claimant's to remove. */
  onGranted(): void;
  onRefused(status: Status): void;
}

export interface ShareOwner {
  readonly connectionCount: number;
  readonly spareLimit: number;
  limitOf(share: Share): number;
  /** Above this, only what is guaranteed is granted. */
  ceilingOf(share: Share): number;
  /** Something waits, so check from time to time that it will not wait for ever. */
  watch(): void;
}

/**
 * The memory that all connections hold for one purpose. Beside it lies spare room, which those that have filled the
 * share cannot use, so that a connection that holds little goes on while they sit on it.
 */
export class Share {
  used = 0;
  /** The part of `used` that lies in the spare room. */
  spareUsed = 0;
  readonly waiting = new LazySet<Stake>();
  /** How many checks in a row have found claims waiting and none granted. */
  stuckChecks = 0;
  /** The share was stuck, so it may use what the others leave until nothing waits. */
  isBorrowing = false;
  /** The one connection that may have a claim of any size in the spare room. */
  urgent: Stake | undefined;
  /** Whether the share has granted nothing since `nudge` was last called. */
  isStill = false;
  claimCount = 0;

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

  get spareLeft(): number {
    return this.#owner.spareLimit - this.spareUsed;
  }

  /** Whether the share is far beyond its limit even without `ownBytes`. */
  isOverdrawn(ownBytes = 0): boolean {
    const others = this.used - ownBytes;
    return others > GUARANTEED_BYTES && others > this.#owner.ceilingOf(this);
  }

  /**
   * The handlers that fill a share may be waiting for calls that they made to this very server. Those are the newest,
   * so when nothing moves, the connection with the newest claim goes first. `mayReplace` ends the turn of a slow one.
   */
  nudge(mayReplace: boolean): void {
    const wasStill = this.isStill;
    this.isStill = this.waiting.size > 0;
    if (!wasStill || (this.urgent?.holdsSpare && !mayReplace)) return;
    this.urgent = undefined;
    for (const stake of this.waiting) {
      if (stake.isModest && !stake.holdsSpare && stake.newestClaim > (this.urgent?.newestClaim ?? 0))
        this.urgent = stake;
    }
    this.serveSoon();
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
    this.isStill = false;
    this.urgent = undefined;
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
  /** Whether a claim has been granted since the budget last cleared this. */
  isMoving = false;
  /** The share's `claimCount` at this connection's latest claim. */
  newestClaim = 0;

  readonly #share: Share;
  /** The part of `used` that lies in the spare room. It is the last to be given back. */
  #spare = 0;
  #claims: Roster<Claim> | undefined;

  constructor(share: Share) {
    this.#share = share;
  }

  get isWaiting(): boolean {
    return this.#claims !== undefined && this.#claims.size > 0;
  }

  /** Whether the connection holds less than its fair part, and has not been caught sitting on it. */
  get isModest(): boolean {
    return this.used - this.#spare < this.#share.fairPart && !this.hasStalled;
  }

  get holdsSpare(): boolean {
    return this.#spare > GUARANTEED_BYTES;
  }

  /** Counts memory that is already taken, or with a negative number, given back. */
  add(bytes: number): void {
    const share = this.#share;
    this.used += bytes;
    share.used += bytes;
    if (this.#spare > this.used) this.#addSpare(this.used - this.#spare);
    if (bytes < 0 && share.waiting.size > 0) share.serveSoon();
  }

  /** Whether the share is fuller than `part` of its limit, and this connection is among those to blame. */
  exceeds(part: number): boolean {
    if (this.used <= GUARANTEED_BYTES) return false;
    const { used, limit, fairPart } = this.#share;
    return used > part * limit && (this.used > fairPart || used > 2 * part * limit);
  }

  /** Whether room that was granted for `bytes` may no longer be used, since the others have outgrown theirs. */
  mustGiveBack(bytes: number): boolean {
    return this.used > GUARANTEED_BYTES && this.#share.isOverdrawn(bytes);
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
    this.newestClaim = ++this.#share.claimCount;
    this.#share.enlist(this);
    return this.#claims.add(claim);
  }

  withdraw(entry: RosterEntry<Claim>): void {
    this.#claims?.remove(entry);
    if (!this.isWaiting) this.#share.dismiss(this);
  }

  grantNext(): boolean {
    const claim = this.#claims?.first;
    if (claim === undefined) return false;
    const share = this.#share;
    const bytes = claim.claimedBytes;
    if (this.used + bytes <= GUARANTEED_BYTES || this.#hasRoom) {
      share.stuckChecks = 0;
      share.isStill = false;
    } else if (this.#hasSpareRoom(bytes)) {
      this.#addSpare(bytes);
    } else {
      return false;
    }
    this.isMoving = true;
    this.#claims?.shift();
    // To the back, so that connections which hold the same take turns.
    if (!this.isWaiting) share.dismiss(this);
    else if (share.waiting.delete(this)) share.waiting.add(this);
    this.add(bytes);
    claim.onGranted();
    return true;
  }

  refuseAll(status: Status): void {
    for (let claim = this.#claims?.shift(); claim !== undefined; claim = this.#claims?.shift()) claim.onRefused(status);
    this.#share.dismiss(this);
  }

  /** The size of the claim is left out, so that a message larger than the whole share can still finish. */
  get #hasRoom(): boolean {
    const share = this.#share;
    const { used, spareUsed, limit } = share;
    return (
      this.used < this.cap && used - spareUsed < (this.isModest ? limit : limit * COMMON_PART) && !share.isOverdrawn()
    );
  }

  #hasSpareRoom(bytes: number): boolean {
    const share = this.#share;
    if (!this.isModest || this.used >= this.cap || share.isOverdrawn()) return false;
    if (share.urgent === this && !this.holdsSpare) return share.spareLeft > 0;
    return this.#spare + bytes <= (share.spareLeft + this.#spare) * SPARE_PART;
  }

  #addSpare(bytes: number): void {
    this.#spare += bytes;
    this.#share.spareUsed += bytes;
  }
}
