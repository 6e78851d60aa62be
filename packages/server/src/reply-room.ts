import type { Status } from '@switchyard/core';
import {
  type Claim,
  type MemoryAccount,
  nextTurn,
  type RosterEntry,
  SMALL_MESSAGE_BYTES,
  Timer,
} from '@switchyard/core/internal';

/** Until a method has replied, this many of its calls start unhindered, and the rest are expected to reply this much. */
const TRUSTED_CALLS = 8;
const GUESSED_BYTES = 1024 * 1024;
/** Setting room aside for a smaller reply would cost more than it saves. */
const MIN_RESERVED_BYTES = 16 * 1024;
/** Room is kept this long for a handler that is slow to reply, which may be waiting for another to start. */
const RESERVATION_MS = 1000;
const DECAY = 7 / 8;

/** How large one method's first reply is likely to be. */
export class ReplyForecast {
  #bytes: number | undefined;
  /** The same, of the replies that took longer than their room is kept. */
  #lateBytes = 0;
  #unansweredCalls = 0;

  get bytes(): number {
    return Math.ceil(this.#bytes ?? GUESSED_BYTES);
  }

  get isGuess(): boolean {
    return this.#bytes === undefined;
  }

  /** For a call whose handler is about to start. */
  next(): number {
    return this.isGuess && ++this.#unansweredCalls <= TRUSTED_CALLS ? 0 : this.bytes;
  }

  observe(bytes: number, isLate: boolean): void {
    this.#bytes = Math.max(bytes, (this.#bytes ?? 0) * DECAY);
    this.#lateBytes = Math.max(isLate ? bytes : 0, this.#lateBytes * DECAY);
  }

  /** A handler has not replied in time. Unless this method's replies come late, the handler is parked, as a watch is. */
  observeSilence(): void {
    this.#bytes = Math.max(this.#lateBytes, this.bytes * DECAY);
  }
}

/** A handler that waits for room. */
export interface Tenant {
  onReplyRoom(): void;
  onNoReplyRoom(status: Status): void;
}

/**
 * Holds a handler back while replies are backed up. One that has started cannot be stopped, and a thousand can
 * start before the first replies, so each sets aside what it is likely to send.
 */
export class ReplyRoom implements Claim {
  hasExpired = false;

  readonly #account: MemoryAccount;
  readonly #tenant: Tenant;
  readonly #forecast: ReplyForecast;
  #claim: RosterEntry<Claim> | undefined;
  #takenBytes = 0;
  #expiry: Timer | undefined;

  private constructor(account: MemoryAccount, forecast: ReplyForecast, tenant: Tenant) {
    this.#account = account;
    this.#forecast = forecast;
    this.#tenant = tenant;
    if (account.unsent.tryTake(this.claimedBytes)) this.#take();
    else this.#claim = account.unsent.wait(this);
  }

  /** Returns nothing if the handler needs no room. Otherwise the tenant is told when a room that `isAwaited` is ready. */
  static request(account: MemoryAccount, forecast: ReplyForecast, tenant: Tenant): ReplyRoom | undefined {
    const bytes = forecast.next();
    if (bytes <= SMALL_MESSAGE_BYTES || (bytes < MIN_RESERVED_BYTES && !account.isBackedUp)) return undefined;
    return new ReplyRoom(account, forecast, tenant);
  }

  /** Follows the forecast while the handler waits. */
  get claimedBytes(): number {
    return this.#forecast.bytes;
  }

  get isAwaited(): boolean {
    return this.#claim !== undefined;
  }

  onGranted(): void {
    this.#claim = undefined;
    this.#take();
    this.#tenant.onReplyRoom();
  }

  onRefused(status: Status): void {
    this.#claim = undefined;
    this.#tenant.onNoReplyRoom(status);
  }

  /** The reply has been written, or never will be. */
  release(): void {
    if (this.#claim !== undefined) this.#account.unsent.withdraw(this.#claim);
    if (this.#takenBytes > 0) this.#account.unsent.add(-this.#takenBytes);
    this.#claim = undefined;
    this.#takenBytes = 0;
    this.#expiry?.cancel();
  }

  #take(): void {
    this.#takenBytes = this.claimedBytes;
    if (this.#forecast.isGuess) nextTurn(() => this.release());
    else this.#expiry = new Timer(RESERVATION_MS, () => this.#expire());
  }

  #expire(): void {
    this.hasExpired = true;
    this.#forecast.observeSilence();
    this.release();
  }
}
