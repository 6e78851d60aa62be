import {
  type Acceptor,
  BaseConnection,
  type BufferPool,
  type ClientConnectionEvents,
  Code,
  type Limits,
  type Peer,
  type ShutdownReason,
} from '@switchyard/core';
import { type MemoryAccount, nextTurn, PeerTimeout } from '@switchyard/core/internal';
import { Inbox } from './calls/inbox.js';
import { Outbox } from './calls/outbox.js';
import type { ShmStream } from './calls/stream.js';
import { StreamTable } from './calls/stream-table.js';
import { describeFailure } from './handshake/host.js';
import { type Established, RingPair } from './rings/ring-pair.js';
import { textFieldBytes, writeTextField } from './wire/fields.js';
import { Frame } from './wire/frames.js';

/** How long a connection that has drained waits for room for its last frames. */
const LINGER_MS = 5000;
/** At three bytes a character, this fits the smallest frame. */
const MAX_HINT_LENGTH = 256;

export class ShmConnection extends BaseConnection {
  readonly #pool: BufferPool;
  readonly #isClient: boolean;
  #dialling: AbortController | undefined;
  // These exist once the handshake is over, which is before any stream, ping or shutdown.
  #rings!: RingPair;
  #streams!: StreamTable;
  /** A client's SHUTDOWN promises that no head follows, so it waits here for those that are queued. */
  #unsentShutdown: Buffer | undefined;
  #linger: PeerTimeout | undefined;
  #hasHungUp = false;
  #account: MemoryAccount | undefined;

  constructor(address: string, pool: BufferPool, events?: ClientConnectionEvents) {
    super({ address, localAddress: address, securityLevel: 'privacy' }, events);
    this.#pool = pool;
    this.#isClient = events !== undefined;
  }

  /** Client side: becomes ready when the handshake succeeds. Closing the connection first aborts the handshake. */
  async dial(shakeHands: (signal: AbortSignal) => Promise<Established>): Promise<void> {
    this.#dialling = new AbortController();
    let established: Established;
    try {
      established = await shakeHands(this.#dialling.signal);
    } catch (cause) {
      const message = `cannot connect to ${this.peer.address}: ${describeFailure(cause)}`;
      this.lose({ code: Code.UNAVAILABLE, message, cause });
      this.terminated();
      return;
    }
    this.#dialling = undefined;
    const peer = this.#attach(established);
    if (this.isOpen) this.ready(peer);
    else this.destroy(false);
  }

  /** Server side. */
  serve(established: Established, limits: Limits, accept: Acceptor): void {
    this.offer(accept, this.#attach(established, limits));
  }

  override receiveShutdown(hint?: string): void {
    super.receiveShutdown(hint);
    // Calls that are still queued here are better off on another connection.
    const status = { code: Code.UNAVAILABLE, message: 'the server is closing the connection' };
    for (const stream of this.#streams.unannounced()) stream.lose(status);
    this.#sendShutdown();
  }

  protected override onAccountOpened(account: MemoryAccount): void {
    this.#account = account;
    account.onChange = () => {
      if (!this.isOpen) return;
      this.#streams.admitPartials();
      this.#rings.wake();
    };
  }

  protected createStream(limits: Limits): ShmStream {
    return this.#streams.create(limits);
  }

  protected transmitShutdown(reason: ShutdownReason): void {
    const hint = reason.hint?.slice(0, MAX_HINT_LENGTH) ?? '';
    this.#unsentShutdown = Buffer.allocUnsafe(textFieldBytes(hint));
    writeTextField(this.#unsentShutdown, 0, hint);
    this.#sendShutdown();
  }

  protected transmitPing(): void {
    this.#streams.outbox.signal(Frame.PING, 0);
  }

  protected destroy(flush: boolean): void {
    if (this.#dialling !== undefined) {
      this.#dialling.abort();
    } else if (!this.#hasHungUp) {
      this.#streams.clear();
      if (flush) this.#sendShutdown();
      if (flush && this.#streams.outbox.isBlocked) {
        this.#linger = new PeerTimeout(LINGER_MS, () => this.#hangUp(), 'real');
      } else {
        this.#hangUp();
      }
    }
  }

  #attach(established: Established, serverLimits?: Limits): Peer {
    const { terms } = established;
    const rings = new RingPair(established);
    const outbox = new Outbox(rings, this.#pool, terms.maxStreams);
    this.#rings = rings;
    this.#streams = new StreamTable(this, outbox, terms);
    const peerName = this.#isClient ? 'server' : 'client';
    rings.start({
      frames: new Inbox(this, rings, this.#streams, this.#pool, serverLimits),
      isPaused: () => this.#account?.isPaused === true,
      isBlocked: () => outbox.isBlocked,
      drain: () => {
        outbox.drain();
        this.#sendShutdown();
        if (this.#linger !== undefined && !outbox.isBlocked) this.#hangUp();
      },
      onHeard: () => this.heard(),
      onViolation: ({ message }) => this.#break(`the ${peerName} broke the shm: protocol: it sent ${message}`),
      onEnd: () => {
        const message = `the connection to the ${peerName} at ${this.peer.address} was lost`;
        // A client's streams keep their messages. A server's do not, so its handlers get a turn to read them.
        if (this.#isClient) this.#break(message);
        else nextTurn(() => this.#break(message));
      },
    });
    return { ...this.peer, process: established.process };
  }

  #sendShutdown(): void {
    if (this.#unsentShutdown === undefined || this.#streams.hasUnsentHead) return;
    this.#streams.outbox.signal(Frame.SHUTDOWN, 0, this.#unsentShutdown);
    this.#unsentShutdown = undefined;
  }

  #break(message: string): void {
    this.lose({ code: Code.UNAVAILABLE, message });
    this.#hangUp();
  }

  #hangUp(): void {
    if (this.#hasHungUp) return;
    this.#hasHungUp = true;
    this.#linger?.cancel();
    this.#rings.hangUp().then(() => this.terminated());
  }
}
