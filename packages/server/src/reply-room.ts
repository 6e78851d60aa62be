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
  #unansweredCalls = 0;

  get isGuess(): boolean {
    return this.#bytes === undefined;
  }

  /** For a call whose handler is about to start. */
  next(): number {
    return this.#bytes ?? (++this.#unansweredCalls > TRUSTED_CALLS ? GUESSED_BYTES : 0);
  }

  observe(bytes: number): void {
    this.#bytes = Math.max(bytes, (this.#bytes ?? 0) * DECAY);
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
  readonly claimedBytes: number;

  readonly #account: MemoryAccount;
  readonly #tenant: Tenant;
  readonly #isGuess: boolean;
  #claim: RosterEntry<Claim> | undefined;
  #isTaken = false;
  #expiry: Timer | undefined;

  private constructor(account: MemoryAccount, bytes: number, isGuess: boolean, tenant: Tenant) {
    this.#account = account;
    this.claimedBytes = bytes;
    this.#isGuess = isGuess;
    this.#tenant = tenant;
    if (account.unsent.tryTake(bytes)) this.#take();
    else this.#claim = account.unsent.wait(this);
  }

  /** Returns nothing if the handler needs no room. Otherwise the tenant is told when a room that `isAwaited` is ready. */
  static request(account: MemoryAccount, forecast: ReplyForecast, tenant: Tenant): ReplyRoom | undefined {
    const bytes = Math.ceil(forecast.next());
    if (bytes <= SMALL_MESSAGE_BYTES || (bytes < MIN_RESERVED_BYTES && !account.isBackedUp)) return undefined;
    return new ReplyRoom(account, bytes, forecast.isGuess, tenant);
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
    if (this.#isTaken) this.#account.unsent.add(-this.claimedBytes);
    this.#claim = undefined;
    this.#isTaken = false;
    this.#expiry?.cancel();
  }

  #take(): void {
    this.#isTaken = true;
    if (this.#isGuess) nextTurn(() => this.release());
    else this.#expiry = new Timer(RESERVATION_MS, () => this.release());
  }
}
