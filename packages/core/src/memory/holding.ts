import { defer } from '../util/defer.js';
import type { RosterEntry } from '../util/roster.js';
import type { Status } from '../values/status.js';
import type { MemoryAccount } from './account.js';
import type { Claim, Stake } from './share.js';

/** A message of this size counts as part of its call, so it never waits for memory. */
export const SMALL_MESSAGE_BYTES = 1024;
/** A peer stalls a call if it moves less than this part of what the call holds, from one check to the next. */
const MIN_PROGRESS = 1 / 16;

/** A stream, or a connection for what it holds apart from its streams. */
export interface Holder {
  /** Whether the reader wants more, and only the peer can bring it. */
  isWaitingForPeer(): boolean;
  /** Follows an `admit` that said no. */
  onAdmitted(): void;
  /** Ends with this status, and so frees all that is held. */
  evict(status: Status, hasUnsent: boolean): void;
}

/**
 * The memory that one call holds. A received message passes through it like this:
 *
 *     unread --admit()--> reserved --deliver()--> delivered --(the next read, or the call's end)--> free
 */
export class Holding implements Claim {
  claimedBytes = 0;
  unsentBytes = 0;

  readonly #account: MemoryAccount;
  readonly #holder: Holder;
  #entry: RosterEntry<Holding> | undefined;
  #claim: RosterEntry<Claim> | undefined;
  #unread = 0;
  /** For the next message. What has arrived of that message counts here, and not in the account's `unread`. */
  #reserved = 0;
  #delivered = 0;
  /** Since the last check. A call gets a whole interval before it is judged, so these start high. */
  #received = Number.POSITIVE_INFINITY;
  #sent = Number.POSITIVE_INFINITY;

  constructor(account: MemoryAccount, holder: Holder) {
    this.#account = account;
    this.#holder = holder;
    this.#entry = account.holdings.add(this);
  }

  get isTight(): boolean {
    return this.#account.isTight;
  }

  get isBackedUp(): boolean {
    return this.unsentBytes > 0 && this.#account.isBackedUp;
  }

  mayAdvance(bytes: number, maxBytes: number): boolean {
    return this.#account.mayAdvance(bytes, maxBytes);
  }

  /** Counts received bytes that wait here, or with a negative number, that have left. */
  addUnread(bytes: number): void {
    if (this.#entry === undefined) return;
    const refusal = bytes > 0 ? this.#account.unreadRefusal : undefined;
    this.#update(this.#unread + bytes, this.#reserved);
    if (refusal !== undefined && this.#unread > this.#reserved) defer(() => this.evict(refusal));
  }

  addUnsent(bytes: number): void {
    if (this.#entry === undefined) return;
    if (bytes < 0) this.#sent -= bytes;
    else if (this.unsentBytes === 0) this.#sent = Number.POSITIVE_INFINITY;
    this.unsentBytes += bytes;
    this.#account.unsent.add(bytes);
  }

  /** A part of a message has arrived. */
  noteProgress(bytes: number): void {
    this.#received += bytes;
  }

  /** Reserves room for the next message. If this says no, the holder is told when to ask again. */
  admit(bytes: number): boolean {
    if (bytes <= SMALL_MESSAGE_BYTES || this.#entry === undefined) return true;
    if (bytes <= this.#reserved && !this.#account.admitted.mustGiveBack(this.#reserved)) return true;
    this.claimedBytes = bytes;
    if (this.#claim !== undefined) return false;
    // Calls that each kept a part while they waited for the rest could block one another.
    this.#unreserve();
    if (this.#account.admitted.tryTake(bytes)) this.#reserve();
    else this.#claim = this.#account.admitted.wait(this);
    return this.#claim === undefined;
  }

  /** The next message goes to the reader, and `bytes` of it count until `forgetDelivered`. */
  deliver(bytes: number): void {
    this.#withdraw();
    if (bytes > 0 && this.#entry !== undefined) {
      this.#delivered += bytes;
      this.#account.deliveredBytes += bytes;
      this.#account.admitted.add(bytes);
    }
    // Last, so that a message which lies in the spare room goes on counting there.
    this.#unreserve();
  }

  forgetDelivered(): void {
    if (this.#delivered > 0) this.#account.admitted.add(-this.#delivered);
    this.#delivered = 0;
  }

  /** Gives everything back. Nothing counts afterwards. */
  release(): void {
    if (this.#entry === undefined) return;
    this.#withdraw();
    this.addUnread(-this.#unread);
    this.#unreserve();
    this.forgetDelivered();
    this.addUnsent(-this.unsentBytes);
    this.#account.holdings.remove(this.#entry);
    this.#entry = undefined;
  }

  onGranted(): void {
    this.#claim = undefined;
    this.#reserve();
    this.#holder.onAdmitted();
  }

  onRefused(status: Status): void {
    this.#claim = undefined;
    this.evict(status);
  }

  /** Whether the peer has left what this call holds in `stake` standing, since this was last asked. */
  isStalledIn(stake: Stake): boolean {
    if (stake === this.#account.unsent) {
      const sent = this.#sent;
      this.#sent = 0;
      return sent < this.unsentBytes * MIN_PROGRESS;
    }
    const received = this.#received;
    this.#received = 0;
    const held = this.#reserved + this.#delivered;
    return received < held * MIN_PROGRESS && this.#holder.isWaitingForPeer();
  }

  evictIfUnread(status: Status): void {
    if (this.#unread - this.#reserved > SMALL_MESSAGE_BYTES) this.evict(status);
  }

  evict(status: Status): void {
    if (this.#entry !== undefined) this.#holder.evict(status, this.unsentBytes > 0);
  }

  /** The stake has already been charged. */
  #reserve(): void {
    this.#received = Number.POSITIVE_INFINITY;
    this.#update(this.#unread, this.claimedBytes);
  }

  #unreserve(): void {
    if (this.#reserved === 0) return;
    this.#account.admitted.add(-this.#reserved);
    this.#update(this.#unread, 0);
  }

  #withdraw(): void {
    if (this.#claim !== undefined) this.#account.admitted.withdraw(this.#claim);
    this.#claim = undefined;
  }

  #update(unread: number, reserved: number): void {
    const change = Math.max(unread - reserved, 0) - Math.max(this.#unread - this.#reserved, 0);
    const due = Math.sign(reserved) - Math.sign(this.#reserved);
    this.#unread = unread;
    this.#reserved = reserved;
    if (change !== 0) this.#account.addUnread(change);
    if (due !== 0) this.#account.addDueMessages(due);
  }
}
