import { AsyncResource } from 'node:async_hooks';
import { nextTick } from '@switchyard/core/internal';
import type { Mapping } from '../system/mapping.js';
import type { PeerProcess, UnixSocket } from '../system/unix-socket.js';
import { Violation } from '../wire/frames.js';
import { OwnArea, PeerArea } from './area.js';
import { type Region, regionOf, type Side, type Terms } from './layout.js';
import { type FrameHandler, RingReader, RingWriter } from './ring.js';
import { Watch, type Watched } from './watch.js';

const WAKE_FOR_FRAMES = 1;
const WAKE_FOR_ROOM = 2;
const WAKE_UP = Uint8Array.of(0);
/** A long batch is published in pieces, so that the peer works on one while this side makes the next. */
const EARLY_PUBLISH_BYTES = 2048;

/** What a handshake leaves. */
export interface Established {
  readonly side: Side;
  readonly socket: UnixSocket;
  readonly mapping: Mapping;
  readonly terms: Terms;
  readonly process: PeerProcess;
  readonly pollMicros: number;
}

export interface RingUser {
  readonly frames: FrameHandler & { onBatchEnd(): void };
  /** Whether the peer's frames are to stay in the ring, which holds the peer back. `wake` follows a pause. */
  isPaused(): boolean;
  /** Whether output is waiting for room in the ring. */
  isBlocked(): boolean;
  /** Writes what is waiting, as far as there is room. */
  drain(): void;
  onHeard(): void;
  onViolation(violation: Violation): void;
  /** The peer has gone, and all that it published has been read. */
  onEnd(): void;
}

/**
 * Two rings and the socket that wakes their readers.
 *
 * No wake-up is lost. A side that parks stores its word and then loads the peer's indices; a side that publishes
 * stores an index and then loads the peer's word. All four are sequentially consistent, so at least one of the
 * loads sees the other side's store: either the sleeper finds the work, or the publisher finds the sleeper.
 */
export class RingPair implements Watched {
  readonly mapping: Mapping;
  readonly writer: RingWriter;
  readonly ownArea: OwnArea;
  readonly peerArea: PeerArea;
  readonly isPeerSameUser: boolean;
  /** False once either side has closed: nothing more may be written. */
  isOpen = true;

  readonly #socket: UnixSocket;
  readonly #reader: RingReader;
  readonly #own: Region;
  readonly #peer: Region;
  readonly #watch: Watch;
  /** Polling is shared by all connections and started by any call, whose context must not reach the others. */
  readonly #context = new AsyncResource('SwitchyardShm');
  #user!: RingUser;
  #isFlushScheduled = false;

  constructor({ side, socket, mapping, terms, process: peerProcess, pollMicros }: Established) {
    this.#own = regionOf(side, terms);
    this.#peer = regionOf(side === 'client' ? 'server' : 'client', terms);
    this.mapping = mapping;
    this.writer = new RingWriter(mapping.words, this.#own, this.#peer);
    this.ownArea = new OwnArea(mapping, this.#own);
    this.peerArea = new PeerArea(mapping, this.#peer);
    this.#reader = new RingReader(mapping.words, this.#own, this.#peer);
    this.#socket = socket;
    this.#watch = new Watch(this, pollMicros);
    this.isPeerSameUser = peerProcess.uid === process.geteuid?.();
  }

  start(user: RingUser): void {
    this.#user = user;
    this.#socket.read(() => {
      this.#watch.wake();
      this.step();
    });
    this.#socket.closed.then(() => this.#end());
    this.#watch.wake();
  }

  /** Frames have been committed or queued. They leave when the code that is running now has finished its batch. */
  wrote(): void {
    if (this.writer.unpublishedBytes >= EARLY_PUBLISH_BYTES) this.publish();
    if (this.#isFlushScheduled) return;
    this.#isFlushScheduled = true;
    nextTick(this.#flush);
  }

  wake(): void {
    this.#watch.wake();
  }

  publish(): void {
    if (this.writer.unpublishedBytes === 0) return;
    this.writer.publish();
    this.#wakePeer(WAKE_FOR_FRAMES);
  }

  step(): boolean {
    if (!this.#hasWork()) return false;
    this.#context.runInAsyncScope(this.#work, this);
    return true;
  }

  park(): boolean {
    const reasons = this.#user.isBlocked() ? WAKE_FOR_FRAMES | WAKE_FOR_ROOM : WAKE_FOR_FRAMES;
    Atomics.store(this.mapping.words, this.#own.parkedWord, reasons);
    return !this.#hasWork();
  }

  unpark(): void {
    Atomics.store(this.mapping.words, this.#own.parkedWord, 0);
  }

  /** Called once. The memory is let go of later, as frames that are being read or written may be on the stack. */
  async hangUp(): Promise<void> {
    if (this.isOpen) this.writer.publish();
    this.#stop();
    Atomics.store(this.mapping.words, this.#own.closedWord, 1);
    this.#socket.stream.destroy();
    await this.#socket.closed;
    this.mapping.release();
  }

  get #mayRead(): boolean {
    return this.#reader.hasFrames && !this.#user.isPaused();
  }

  #hasWork(): boolean {
    return this.isOpen && (this.#mayRead || (this.#user.isBlocked() && this.writer.hasProgress));
  }

  #work(): void {
    if (this.#mayRead) this.#read();
    if (this.#user.isBlocked()) this.#write();
  }

  #read(): void {
    this.#user.onHeard();
    try {
      this.#reader.read(this.#user.frames);
      this.#wakePeer(WAKE_FOR_ROOM);
    } catch (error) {
      this.#report(error);
    } finally {
      this.#user.frames.onBatchEnd();
    }
  }

  #write(): void {
    if (!this.isOpen) return;
    try {
      this.writer.reclaim();
      this.#user.drain();
      this.publish();
    } catch (error) {
      this.#report(error);
    }
  }

  readonly #flush = (): void => {
    this.#isFlushScheduled = false;
    // Parking anew is also what asks for room, if this batch has filled the ring.
    this.#watch.wake();
    this.#write();
  };

  #wakePeer(reason: number): void {
    const { words } = this.mapping;
    const word = this.#peer.parkedWord;
    if ((Atomics.load(words, word) & reason) !== 0 && Atomics.exchange(words, word, 0) !== 0) {
      this.#socket.send(WAKE_UP);
    }
  }

  #end(): void {
    if (!this.isOpen) return;
    this.#stop();
    this.mapping.isAbandoned = Atomics.load(this.mapping.words, this.#peer.closedWord) === 0;
    this.#read();
    this.#user.onEnd();
  }

  #stop(): void {
    this.isOpen = false;
    this.#watch.stop();
    this.ownArea.stopTrimming();
    this.peerArea.stopTrimming();
  }

  #report(error: unknown): void {
    if (!(error instanceof Violation)) throw error;
    this.#user.onViolation(error);
  }
}
