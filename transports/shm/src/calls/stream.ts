import {
  BaseStream,
  type CallHead,
  type Codec,
  encodeMessage,
  type Limits,
  type Metadata,
  type Progress,
  type Status,
} from '@switchyard/core';
import {
  defer,
  MESSAGE_OVERHEAD,
  type MemoryAccount,
  type PartialMessage,
  type Queue,
  type RosterEntry,
} from '@switchyard/core/internal';
import { Frame, Reset, Violation } from '../wire/frames.js';
import { writeHead, writeHeaders, writeNothing, writeStatus } from '../wire/payloads.js';
import type { SentRoutes } from '../wire/routes.js';
import type { BlockBuffer } from './block-buffer.js';
import type { Outbox, Parcel, Sender } from './outbox.js';

/** What the streams of one connection share. */
export interface StreamHome {
  readonly outbox: Outbox;
  readonly routes: SentRoutes;
  readonly windowBytes: number;
  readonly memoryAccount: MemoryAccount;
  remove(stream: ShmStream): void;
}

export class ShmStream extends BaseStream implements Sender {
  id = 0;
  isDisposed = false;
  isAnnounced = false;
  sendCredit: number;
  backlog: Queue<Parcel> | undefined;
  turn: RosterEntry<Sender> | undefined;
  /** This call's place among the calls that wait for an id. */
  waiting: RosterEntry<ShmStream> | undefined;
  /** The payload that is arriving in parts, and the type of frame that the whole will be. */
  partial: PartialMessage | undefined;
  partialType = 0;
  unreadBlocks: Set<BlockBuffer> | undefined;

  readonly #home: StreamHome;
  /** The peer's `sendCredit`, as high as it can honestly be. */
  #peerCredit: number;
  #hasStatus = false;
  #onStarted: (() => void) | undefined;

  constructor(home: StreamHome, limits: Limits) {
    super(limits);
    this.#home = home;
    this.window = home.windowBytes;
    this.sendCredit = home.windowBytes;
    this.#peerCredit = home.windowBytes;
  }

  /** A message starts to arrive. Returns whether it is wanted. */
  admitMessage(size: number): boolean {
    if (this.#peerCredit <= 0) throw new Violation('a message for which it had no credit');
    this.#peerCredit -= size + MESSAGE_OVERHEAD;
    return this.admitSize(size);
  }

  /** While memory is short, a message that has a reader gets room of its own, so that the connection is read on. */
  admitPartial(): void {
    if (this.partial === undefined || this.partialType !== Frame.MESSAGE) return;
    if (this.hasDemand && this.memoryAccount.isTight) this.partial.admit();
  }

  override resumeInput(): void {
    super.resumeInput();
    this.admitPartial();
  }

  whenStarted(callback: () => void): boolean {
    const isWaiting = !this.isAnnounced && !this.isDisposed;
    if (isWaiting) this.#onStarted = callback;
    return isWaiting;
  }

  announce(): void {
    this.isAnnounced = true;
    if (this.#onStarted !== undefined) defer(this.#onStarted);
  }

  override receiveCredit(credit: number): void {
    this.sendCredit += credit;
    if (this.sendCredit > this.window) throw new Violation('credit for more than it has received');
    this.#home.outbox.resume(this);
    super.receiveCredit(credit);
  }

  override lose(status: Status, progress: Progress = this.isAnnounced ? 'processed' : 'unsent'): void {
    super.lose(status, progress);
  }

  onBacklogSent(): void {
    if (!this.#hasStatus) {
      // The writer may have been waiting only because memory is short.
      super.receiveCredit(0);
      return;
    }
    // A call that was turned away before its head was whole has no connection to retire it.
    this.dispose();
    this.flushed();
  }

  protected override get hasUnsentOutput(): boolean {
    return this.backlog !== undefined;
  }

  protected override get memoryAccount(): MemoryAccount {
    return this.#home.memoryAccount;
  }

  protected transmitHead(head: CallHead): void {
    this.#home.outbox.send(this, Frame.HEAD, writeHead, head, this.#home.routes.numberOf(head));
  }

  protected transmitHeaders(headers: Metadata): void {
    this.#home.outbox.send(this, Frame.HEADERS, writeHeaders, headers, undefined);
  }

  protected transmitMessage(message: unknown, codec: Codec): number {
    return this.#home.outbox.send(this, Frame.MESSAGE, encodeMessage, codec, message);
  }

  protected transmitHalfClose(): void {
    this.#home.outbox.send(this, Frame.HALF_CLOSE, writeNothing, undefined, undefined);
  }

  protected transmitStatus(status: Status): void {
    this.#home.outbox.send(this, Frame.STATUS, writeStatus, status, undefined);
    this.#hasStatus = true;
    if (this.backlog === undefined) this.dispose();
  }

  protected transmitCancel(): void {
    if (this.isAnnounced) this.#home.outbox.signal(Frame.RESET, this.id, Reset.CANCELLED);
  }

  protected transmitCredit(credit: number): void {
    this.#peerCredit += credit;
    this.#home.outbox.signal(Frame.CREDIT, this.id, credit);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.partial?.take().release();
    this.partial = undefined;
    // The application may never come for these, and they must not hold the peer's area or the mapping for ever.
    if (this.unreadBlocks !== undefined) for (const block of this.unreadBlocks) block.moveOut();
    this.#home.outbox.discard(this);
    this.#home.remove(this);
  }
}
