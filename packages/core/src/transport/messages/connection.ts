import type { BufferPool } from '../../buffers/pool.js';
import type { ClientConnectionEvents, Peer, ShutdownReason } from '../../contract/connection.js';
import type { MemoryAccount } from '../../memory/account.js';
import type { Holding } from '../../memory/holding.js';
import { nextTurn } from '../../platform/scheduling.js';
import { defer } from '../../util/defer.js';
import { guarded } from '../../util/guarded.js';
import { isPromiseLike } from '../../util/promises.js';
import { messageOf, printable } from '../../util/text.js';
import { Timer } from '../../util/timer.js';
import type { Limits } from '../../values/limits.js';
import { Code, type Status } from '../../values/status.js';
import { BaseConnection } from '../base-connection.js';
import { encodeNote } from './bodies.js';
import { Inbox, type InboxOwner, type Serving } from './inbox.js';
import type { MessageLink } from './message-link.js';
import { Outbox } from './outbox.js';
import { Kind, MAGIC, VERSION, Violation } from './protocol.js';
import { RecordReader } from './record-reader.js';
import { RecordWriter, type WriterOwner } from './record-writer.js';
import { MessageStream } from './stream.js';

/** How long a server that has drained waits for a sign that its client is still reading the last replies. */
const LINGER_MS = 5000;
/** A link that delivers at once could otherwise keep the event loop from ever turning. */
const MAX_EARLY_SENDS = 16;

export interface ConnectionSettings {
  readonly peer: Peer;
  readonly pool: BufferPool;
  readonly frameBytes: number;
}

/**
 * What both ends of a connection do with their link.
 *
 * The link is written to and closed only in a turn or a microtask of its own. So records share frames, and a link that delivers
 * at once cannot run the peer's events inside a call that was made here.
 */
export abstract class MessageConnection extends BaseConnection implements InboxOwner, WriterOwner {
  readonly pool: BufferPool;
  readonly writer: RecordWriter;
  readonly outbox: Outbox<MessageStream>;
  /** False once the link is to be closed. */
  isReading = true;

  readonly #peerName: 'client' | 'server';
  readonly #inbox: Inbox;
  readonly #reader: RecordReader;
  #link: MessageLink | undefined;
  #isLinkBroken = false;
  #isFlushDue = false;
  #earlySends = 0;
  #inFlight: Holding | undefined;
  /** A SHUTDOWN that waits behind calls which have yet to start. */
  #shutdownHint: string | undefined;
  #goodbyeNote = '';
  #linger: Timer | undefined;

  constructor({ peer, pool, frameBytes }: ConnectionSettings, events?: ClientConnectionEvents, serving?: Serving) {
    super(peer, events);
    this.pool = pool;
    this.writer = new RecordWriter(this, pool, frameBytes);
    this.outbox = new Outbox(this.writer, () => this.wake());
    this.#peerName = serving === undefined ? 'server' : 'client';
    this.#inbox = new Inbox(this, serving);
    this.#reader = new RecordReader(this.#inbox);
  }

  abstract onHello(version: number): void;

  wake(): void {
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    nextTurn(this.#flush);
  }

  hurry(): void {
    if (this.#earlySends++ < MAX_EARLY_SENDS) defer(this.#send);
  }

  addInFlight(bytes: number): void {
    this.#inFlight ??= this.memoryAccount.hold({
      isWaitingForPeer: () => false,
      onAdmitted: () => {},
      evict: (status) => this.#giveUp(status.message),
    });
    this.#inFlight.addUnsent(bytes);
  }

  onReceipt(token: number): void {
    this.writer.onReceipt(token);
    if (this.#linger !== undefined) this.#startLinger();
    this.wake();
  }

  onGoodbye(note: string): void {
    this.#onLinkEnd(`the ${this.#peerName} closed the connection${note && `: ${note}`}`);
  }

  override receiveShutdown(hint?: string): void {
    super.receiveShutdown(hint);
    const status = { code: Code.UNAVAILABLE, message: 'the server is closing the connection' };
    for (const stream of this.outbox.unstarted.toArray()) stream.lose(status);
  }

  /** Takes over the link. */
  attach(link: MessageLink): void {
    this.#link = link;
    try {
      this.#failIfRejected(link.receive(this.#onFrame, (error) => this.#onLinkClose(error)));
    } catch (error) {
      this.#onLinkClose(error);
    }
  }

  protected greet(): void {
    this.writer.write(Kind.HELLO, VERSION, encodeNote(MAGIC));
  }

  protected createStream(limits: Limits): MessageStream {
    return new MessageStream(this, limits);
  }

  protected transmitShutdown({ hint = '' }: ShutdownReason): void {
    this.#shutdownHint = hint;
    this.#writeShutdown();
  }

  protected transmitPing(): void {
    this.writer.write(Kind.PING, 0);
  }

  /** A client whose calls are over has nothing on its way that matters. A server may, so its client hangs up. */
  protected destroy(flush: boolean): void {
    if (!this.isReading) return;
    this.#writeShutdown();
    if (this.#link !== undefined) this.writer.write(Kind.GOODBYE, 0, encodeNote(this.#goodbyeNote));
    this.writer.close();
    if (flush && this.#peerName === 'client') {
      this.#startLinger();
      return;
    }
    this.#linger?.cancel();
    this.isReading = false;
    this.wake();
  }

  protected override onAccountOpened(account: MemoryAccount): void {
    account.onChange = () => {
      if (account.isTight) for (const stream of this.outbox.streams.values()) stream.admitPartial();
      this.#inbox.answerProbe();
    };
  }

  /** The link has ended or must end. */
  protected fail(status: Status): void {
    if (this.isOpen) this.lose(status);
    else this.destroy(false);
  }

  readonly #onFrame = (frame: Uint8Array): void => {
    if (!this.isReading) return;
    this.heard();
    try {
      if (!ArrayBuffer.isView(frame) || frame.BYTES_PER_ELEMENT !== 1) {
        throw new TypeError('onFrame must be given a Uint8Array');
      }
      if (frame.length === 0) this.#inbox.countUseless();
      this.#reader.read(frame);
      if (this.writer.isOverrun) throw new Violation('records that need answers, and read no answer');
    } catch (error) {
      if (error instanceof Violation) this.#giveUp(`the ${this.#peerName} sent ${error.message}`);
      else this.#onLinkClose(error);
    }
  };

  readonly #flush = (): void => {
    if (this.isOpen) {
      this.outbox.drain();
      this.#writeShutdown();
    }
    // What is written from here on, as by a link that delivers at once, needs another turn.
    this.#isFlushDue = false;
    this.#earlySends = 0;
    const isLast = !this.isReading;
    this.#send();
    if (!isLast) return;
    const link = this.#link;
    this.#link = undefined;
    this.#inFlight?.release();
    if (link !== undefined) guarded('the close() of a link', () => link.close(), undefined);
    this.terminated();
  };

  readonly #send = (): void => {
    try {
      for (const frame of this.writer.take()) if (!this.#isLinkBroken) this.#failIfRejected(this.#link?.send(frame));
    } catch (error) {
      this.#onLinkClose(error);
    }
  };

  /** A link's method may be async. Nothing waits for it, but a rejection counts as a throw. */
  #failIfRejected(result: unknown): void {
    if (isPromiseLike(result)) result.then(undefined, (error) => this.#onLinkClose(error));
  }

  #writeShutdown(): void {
    if (this.#shutdownHint === undefined || this.outbox.unstarted.size > 0) return;
    this.writer.write(Kind.SHUTDOWN, 0, encodeNote(this.#shutdownHint));
    this.#shutdownHint = undefined;
  }

  #startLinger(): void {
    this.#linger?.cancel();
    this.#linger = new Timer(LINGER_MS, () => this.destroy(false), true, 'real');
  }

  /** Ends the connection, and tells the peer why. */
  #giveUp(message: string): void {
    this.#goodbyeNote = message;
    this.fail({ code: Code.UNAVAILABLE, message });
  }

  #onLinkClose(error: unknown): void {
    const what = `the link to ${this.peer.address}`;
    this.#onLinkEnd(error == null ? `${what} has closed` : `${what} has failed: ${printable(messageOf(error))}`, error);
  }

  #onLinkEnd(message: string, cause?: unknown): void {
    this.#isLinkBroken = true;
    this.fail({ code: Code.UNAVAILABLE, message, cause });
  }
}
