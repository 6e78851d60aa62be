import { physicalMemoryBytes } from '../platform/memory.js';
import { afterInput } from '../util/defer.js';
import { LazySet } from '../util/lazy-set.js';
import { Timer } from '../util/timer.js';
import { Code, type Status } from '../values/status.js';
import { MemoryAccount } from './account.js';
import { Share, type ShareOwner, type Stake } from './share.js';

const MIB = 1024 * 1024;
/** Calls cannot be made smaller by waiting, so even a small budget has room for some thousands. */
const MIN_CALL_BYTES = 64 * MIB;
/** How often a budget under pressure looks for what is stuck. */
const CHECK_MS = 3000;
/** A nudge harms nobody, so it need not wait as long. */
const NUDGES_PER_CHECK = 6;
/** Claims are refused when none has been granted for this many checks. */
const MAX_STUCK_CHECKS = 20;

/**
 * The memory that a server or a channel holds for all its peers, in four shares. docs/memory.md has the model.
 * The shares are apart so that none can fill up with what is waiting for another.
 */
export class MemoryBudget implements ShareOwner {
  /** Open calls, with their metadata. */
  readonly calls = new Share(this);
  /** What peers have sent ahead of the readers. */
  readonly unread = new Share(this);
  /** Messages that a reader has asked for, until it is done with them. */
  readonly admitted = new Share(this);
  readonly unsent = new Share(this);
  /** The connections that are being held back. */
  readonly restrained = new LazySet<MemoryAccount>();
  /** The one connection that is read on while `unread` is full, so that some message can always arrive. */
  favoured: MemoryAccount | undefined;

  readonly #accounts = new LazySet<MemoryAccount>();
  readonly #findLimit: () => number;
  #limit: number | undefined;
  #timer: Timer | undefined;
  #nudges = 0;

  /** A default takes milliseconds to find, so `findLimit` is called only once the limit matters. */
  constructor(findLimit: () => number) {
    this.#findLimit = findLimit;
  }

  get limit(): number {
    this.#limit ??= this.#findLimit();
    return this.#limit;
  }

  get connectionCount(): number {
    return this.#accounts.size;
  }

  /** What the favoured connection may hold unread. */
  get overdraft(): number {
    return Math.max(this.limit, Math.min(128 * MIB, physicalMemoryBytes() / 8));
  }

  /** A handler that has started cannot be held back, so replies are refused only far beyond their share. */
  get unsentCeiling(): number {
    return Math.max(this.limit, Math.min(1024 * MIB, physicalMemoryBytes() / 4));
  }

  get spareLimit(): number {
    return this.limit / 4;
  }

  /** Admitted messages get there only by growing as they are decoded. Replies have `unsentCeiling`. */
  ceilingOf(share: Share): number {
    return share === this.admitted ? 1.5 * this.limit : Number.POSITIVE_INFINITY;
  }

  limitOf(share: Share): number {
    const { limit } = this;
    if (share === this.calls) return Math.max(limit, MIN_CALL_BYTES);
    if (!share.isBorrowing) return limit / 4;
    const others = this.unread.used + this.admitted.used + this.unsent.used - share.used;
    return Math.max(limit / 2, limit - others);
  }

  open(): MemoryAccount {
    const account = new MemoryAccount(this);
    this.#accounts.add(account);
    return account;
  }

  /** The connection is over. What its calls still hold counts until they give it back. */
  close(account: MemoryAccount): void {
    this.#accounts.delete(account);
    this.restrained.delete(account);
    if (this.favoured === account) this.favoured = undefined;
    if (this.#accounts.size > 0) return;
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  watch(): void {
    // If this process was the one that stalled, the peers' progress is waiting to be read: let I/O run first.
    this.#timer ??= new Timer(CHECK_MS / NUDGES_PER_CHECK, () => afterInput(() => this.#tick()));
  }

  exhausted(problem: string): Status {
    const message = `${problem}, and memory is short; make fewer or smaller calls at once, or raise maxBufferedBytes`;
    return { code: Code.RESOURCE_EXHAUSTED, message };
  }

  #tick(): void {
    this.#timer = undefined;
    const isCheckDue = ++this.#nudges === NUDGES_PER_CHECK;
    this.admitted.nudge(isCheckDue);
    this.unsent.nudge(isCheckDue);
    if (isCheckDue) this.#check();
    if (this.restrained.size + this.admitted.waiting.size + this.unsent.waiting.size > 0) this.watch();
    else this.#nudges = 0;
  }

  #check(): void {
    this.#nudges = 0;
    for (const account of [...this.restrained]) account.check();
    this.#unstick(this.admitted, (account) => account.admitted);
    this.#unstick(this.unsent, (account) => account.unsent);
  }

  /** Lets a share that is stuck borrow, then takes memory from peers that sit on it, and at last refuses. */
  #unstick(share: Share, stakeOf: (account: MemoryAccount) => Stake): void {
    if (share.waiting.size === 0) return;
    const isStuck = ++share.stuckChecks > 1;
    let leastHeld = Number.POSITIVE_INFINITY;
    for (const { used } of share.waiting) leastHeld = Math.min(leastHeld, used);
    for (const account of [...this.#accounts]) {
      const stake = stakeOf(account);
      account.checkProgress(stake, isStuck && share.isBorrowing && stake.used > leastHeld);
    }
    share.isBorrowing ||= isStuck && share.waiting.size > 0;
    share.serveSoon();
    if (share.stuckChecks === 1) for (const stake of share.waiting) stake.isMoving = false;
    if (share.stuckChecks <= MAX_STUCK_CHECKS) return;
    share.stuckChecks = 0;
    const status = this.exhausted(`no call has moved for ${(MAX_STUCK_CHECKS * CHECK_MS) / 1000} s`);
    for (const stake of [...share.waiting]) if (!stake.isMoving) stake.refuseAll(status);
  }
}

/** For a transport that is driven without a channel or a server, and so is given no budget. */
export function unbudgetedAccount(): MemoryAccount {
  return new MemoryBudget(physicalMemoryBytes).open();
}
