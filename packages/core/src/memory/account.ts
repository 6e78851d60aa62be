import { defer } from '../util/defer.js';
import { Roster } from '../util/roster.js';
import type { Status } from '../values/status.js';
import type { MemoryBudget } from './budget.js';
import { type Holder, Holding } from './holding.js';
import { GUARANTEED_BYTES, SPARE_PART, Stake } from './share.js';

/** A connection's events hand it its account under this key, which other copies of the library know too. */
export const MEMORY_ACCOUNT = Symbol.for('switchyard.memoryAccount.v1');

export interface Accounted {
  readonly [MEMORY_ACCOUNT]?: MemoryAccount | undefined;
}

/** About what an open call costs, apart from its metadata and messages. */
export const CALL_BYTES = 3072;
/** Credit that is already out cannot be taken back, so it is withheld long before `unread` is full. */
const TIGHT_PART = 1 / 8;
const UNWATCHED_BYTES = 256 * 1024;
/** Handlers have shown that they read a connection's messages once they have taken this many times what lies unread. */
const PROVEN_TURNOVER = 4;
const PROVEN_PART = 3 / 4;
const CROWDED_PART = 3 / 4;
/** A connection that has not been read for this many checks loses its unread calls: it may have gone. */
const MAX_PAUSED_CHECKS = 10;

/** What one connection holds of a budget, and how far its transport should therefore hold the peer back. */
export class MemoryAccount {
  readonly calls: Stake;
  readonly unread: Stake;
  readonly admitted: Stake;
  readonly unsent: Stake;
  readonly holdings = new Roster<Holding>();
  /** Give credit only for messages that have been admitted. */
  isTight = false;
  /** Read nothing more. */
  isPaused = false;
  /** Allow no more calls at once than there are now. */
  isCrowded = false;
  /** The peer shares this heap, so refusing what it has sent would free nothing. */
  isSameThread = false;
  /** The size of all the requests that handlers have taken. */
  deliveredBytes = 0;
  /** Told after any of `isTight`, `isPaused` and `isCrowded` has changed. */
  onChange: (() => void) | undefined;

  readonly #budget: MemoryBudget;
  #pausedChecks = 0;
  /** How many messages have been given room, and are yet to be delivered. */
  #dueMessages = 0;
  #isClosed = false;

  constructor(budget: MemoryBudget) {
    this.#budget = budget;
    this.calls = new Stake(budget.calls);
    this.unread = new Stake(budget.unread);
    this.admitted = new Stake(budget.admitted);
    this.unsent = new Stake(budget.unsent);
  }

  /** Whether a writer that has anything unsent should wait. */
  get isBackedUp(): boolean {
    return this.unsent.exceeds(CROWDED_PART) || this.unsent.used > this.unsent.cap;
  }

  /** Whether so much is with handlers that what decoding adds to it is worth the cost of measuring. */
  get watchesDecoding(): boolean {
    return this.#budget.admitted.used >= UNWATCHED_BYTES;
  }

  /** Why no more may be queued for sending, if that is so. */
  get unsentRefusal(): Status | undefined {
    const budget = this.#budget;
    if (this.unsent.used <= GUARANTEED_BYTES || budget.unsent.used <= budget.unsentCeiling) return undefined;
    if (this.unsent.used <= budget.unsent.fairPart) return undefined;
    return budget.exhausted(`${budget.unsent.used} bytes are waiting for peers to read them`);
  }

  /** Why the calls that add to `unread` must end, if the peer could not be stopped. */
  get unreadRefusal(): Status | undefined {
    const budget = this.#budget;
    if (!this.isPaused || budget.unread.used <= 2 * budget.overdraft) return undefined;
    return budget.exhausted(`${budget.unread.used} bytes have arrived that nobody has read`);
  }

  /** Gives the connection a limit of its own, within the budget. */
  limitTo(bytes: number): void {
    this.unread.cap = bytes;
    this.admitted.cap = bytes;
    this.unsent.cap = bytes;
  }

  /** Whether memory may be taken for a message of which little has arrived, up to `maxBytes` for the connection. */
  mayAdvance(bytes: number, maxBytes: number): boolean {
    const share = this.#budget.unread;
    if (this.isTight || this.unread.used + bytes > maxBytes) return false;
    return share.used + bytes <= GUARANTEED_BYTES || share.used + bytes <= share.limit / 2;
  }

  hold(holder: Holder): Holding {
    return new Holding(this, holder);
  }

  /** Counts a new call, which `calls.add` must give back, and says why it must be refused if that is so. */
  addCall(bytes: number): Status | undefined {
    this.calls.add(bytes);
    if (this.isSameThread || !this.calls.exceeds(CROWDED_PART)) return undefined;
    if (!this.isCrowded) {
      this.isCrowded = true;
      this.#changed();
    }
    return this.calls.exceeds(1) ? this.#budget.exhausted('too many calls are open') : undefined;
  }

  addUnread(bytes: number): void {
    this.unread.add(bytes);
    const budget = this.#budget;
    if (bytes < 0) {
      if (budget.restrained.size > 0) this.#onUnreadFreed();
    } else if (!this.isPaused && this.unread.used > GUARANTEED_BYTES) {
      const [wasTight, isPaused] = [this.isTight, this.#mustPause()];
      this.isTight ||= isPaused || this.#mustTighten();
      this.isPaused = isPaused;
      if (isPaused || this.isTight !== wasTight) this.#changed();
    }
  }

  addDueMessages(count: number): void {
    this.#dueMessages += count;
    if (count > 0) this.#resumeIfAble();
  }

  /** Lifts the restraints that are no longer needed. That waits for a check, so that they do not come and go. */
  check(): void {
    this.#pausedChecks =
      this.isPaused && !this.admitted.isWaiting && !this.unsent.isWaiting ? this.#pausedChecks + 1 : 0;
    if (this.#pausedChecks > MAX_PAUSED_CHECKS) {
      const status = this.#budget.exhausted('nobody has read what this call sent');
      for (const holding of this.holdings.toArray()) holding.evictIfUnread(status);
    }
    this.#resumeIfAble();
    this.isTight &&= this.isPaused || this.admitted.isWaiting || this.#mustTighten();
    this.isCrowded &&= this.calls.exceeds(CROWDED_PART);
    this.#changed();
  }

  /** Notes how far the peer has moved what is held in `stake`. With `mayEvict`, the calls that it stalls are ended. */
  checkProgress(stake: Stake, mayEvict: boolean): void {
    if (stake.used <= GUARANTEED_BYTES) return;
    for (const holding of this.holdings.toArray()) {
      if (!holding.isStalledIn(stake) || !mayEvict) continue;
      stake.hasStalled = true;
      const problem = stake === this.unsent ? 'the replies are not being read' : 'a message is not being finished';
      holding.evict(this.#budget.exhausted(problem));
    }
  }

  close(): void {
    this.#isClosed = true;
    this.onChange = undefined;
    this.isPaused = false;
    this.#budget.close(this);
  }

  #mustTighten(): boolean {
    return (
      this.unread.exceeds(TIGHT_PART) || this.unread.used > Math.max(this.unread.cap * TIGHT_PART, GUARANTEED_BYTES)
    );
  }

  #mustPause(): boolean {
    const budget = this.#budget;
    if (this.isSameThread || this.#isClosed || !this.unread.exceeds(1)) return false;
    if (this.#mayBeReadOn()) return false;
    budget.favoured ??= this;
    return budget.favoured !== this || this.unread.used > budget.overdraft;
  }

  /** While `unread` is full, what is left below its ceiling goes to the connections that reading will get moving. */
  #mayBeReadOn(): boolean {
    const { used } = this.unread;
    const left = 2 * this.#budget.overdraft - this.#budget.unread.used;
    if (used * PROVEN_TURNOVER < this.deliveredBytes) return used < left * PROVEN_PART;
    // The room that such a message holds is freed only by reading the rest of it.
    return this.#dueMessages > 0 && used < left * SPARE_PART;
  }

  #onUnreadFreed(): void {
    const budget = this.#budget;
    if (budget.favoured === undefined || (budget.favoured === this && !this.unread.exceeds(1))) {
      budget.favoured = undefined;
      for (const account of budget.restrained) account.#resumeIfAble();
    } else {
      this.#resumeIfAble();
    }
  }

  #resumeIfAble(): void {
    if (!this.isPaused || this.#mustPause()) return;
    this.isPaused = false;
    this.#pausedChecks = 0;
    this.#changed();
  }

  #changed(): void {
    const budget = this.#budget;
    if (this.#isClosed) return;
    if (this.isTight || this.isCrowded) {
      budget.restrained.add(this);
      budget.watch();
    } else {
      budget.restrained.delete(this);
    }
    defer(() => this.onChange?.());
  }
}
