import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { BufferPool } from '@switchyard/core';
import { asBuffer, nextTurn, Timer } from '@switchyard/core/internal';
import { type Batch, FrameWriter, releaseBatch } from '../h2/frame-writer.js';
import { readFrom } from '../net/read-buffer.js';

export interface WireEvents {
  /** The memory is reused as soon as this returns. */
  onBytes(bytes: Buffer, length: number): void;
  /** Whether to stop reading, given how much is stuck behind a write. */
  mustPause(stuckBytes: number): boolean;
  /** The Duplex has yet to take this much of the last write. */
  onWriteWaiting(bytes: number): void;
  /** A write is about to leave: the last chance to add frames to it. */
  onFlush(): void;
  /** The Duplex has ended or failed. */
  onBroken(error: unknown): void;
  /** What `end` or `destroy` began is done. */
  onClosed(): void;
}

/** With this much stuck behind a write, a server stops reading requests and a client stops opening streams. */
export const MAX_STUCK_BYTES = 1024 * 1024;
/** How long a silent peer has to close first. Closing on unread input resets TCP, which can destroy the last frames. */
const LINGER_MS = 1000;

/** The engine's only contact with I/O. It writes at the end of each turn of the event loop, and has one write in flight. */
export class Wire {
  readonly writer: FrameWriter;

  readonly #events: WireEvents;
  readonly #isServer: boolean;
  #duplex: Duplex | undefined;
  #state: 'open' | 'ending' | 'destroying' | 'closed' = 'open';
  #inFlight: Batch | undefined;
  #isWriteWaiting = false;
  #isFlushDue = false;
  #isFlushScheduled = false;
  #isPaused = false;
  #hasPeerEnded = false;
  #deadline: Timer | undefined;
  #linger: Timer | undefined;

  constructor(pool: BufferPool, events: WireEvents, isServer: boolean) {
    this.writer = new FrameWriter(pool, () => this.scheduleFlush());
    this.#events = events;
    this.#isServer = isServer;
  }

  attach(duplex: Duplex): void {
    duplex.on('error', (error) => this.#break(error));
    if (this.#state !== 'open') {
      duplex.destroy();
      return;
    }
    this.#duplex = duplex;
    duplex.on('close', () => this.#break(undefined));
    duplex.on('end', () => this.#onPeerEnd());
    readFrom(duplex, (bytes, length) => this.#read(bytes, length));
    if (duplex.destroyed || duplex.readableEnded) this.#break(duplex.errored ?? undefined);
    this.scheduleFlush();
  }

  scheduleFlush(): void {
    this.#isFlushDue = true;
    if (this.#isFlushScheduled || this.#inFlight !== undefined) return;
    this.#isFlushScheduled = true;
    nextTurn(this.#flush);
  }

  /** Sends what is ready without waiting for the end of the turn, so that the peer works while this side goes on. */
  writeEarly(): void {
    const duplex = this.#duplex;
    if (this.#state !== 'open' || this.#inFlight !== undefined || !(duplex instanceof Socket)) return;
    // Any other Duplex, under TLS or not, is the application's code, which must not run inside the application's call.
    if (!('encrypted' in duplex) || duplex.remotePort !== undefined) this.#write(duplex);
  }

  reviewPause(): void {
    const stuckBytes = this.#inFlight === undefined ? 0 : this.writer.pendingBytes;
    const mustPause = this.#state === 'open' && this.#events.mustPause(stuckBytes);
    if (mustPause === this.#isPaused) return;
    this.#isPaused = mustPause;
    if (mustPause) this.#duplex?.pause();
    else this.#duplex?.resume();
  }

  /** Closes once everything has been written, or after `timeoutMs`. */
  end(timeoutMs: number): void {
    if (this.#state !== 'open') return;
    if (this.#duplex === undefined || this.#duplex.destroyed) {
      this.destroy();
      return;
    }
    this.#state = 'ending';
    this.#deadline = new Timer(timeoutMs, () => this.destroy(), true);
    this.reviewPause();
    this.scheduleFlush();
  }

  /** Closes at the end of this turn, after one try at writing what is ready. */
  destroy(): void {
    if (this.#state === 'destroying' || this.#state === 'closed') return;
    this.#state = 'destroying';
    this.#deadline?.cancel();
    this.#linger?.cancel();
    nextTurn(() => {
      if (this.#duplex?.writable && this.#inFlight === undefined) this.#write(this.#duplex);
      this.#state = 'closed';
      this.#duplex?.destroy();
      releaseBatch(this.writer.take());
      this.#events.onClosed();
    });
  }

  #read(chunk: Uint8Array, length: number): void {
    if (this.#state !== 'open') {
      if (this.#state === 'ending' && this.#linger !== undefined) this.#lingerAgain();
    } else if (chunk instanceof Uint8Array) {
      this.#events.onBytes(asBuffer(chunk), length);
      this.reviewPause();
    } else {
      this.#break(new TypeError('the Duplex must yield bytes: do not set an encoding or object mode on it'));
    }
  }

  readonly #flush = (): void => {
    const duplex = this.#duplex;
    if (this.#inFlight !== undefined) {
      // An early write has yet to leave, and its end brings the next flush.
      this.#isFlushScheduled = false;
      return;
    }
    this.#isFlushDue = false;
    if (duplex !== undefined && this.#state === 'open') this.#events.onFlush();
    this.#isFlushScheduled = false;
    if (duplex === undefined || this.#state === 'destroying' || this.#state === 'closed') return;
    if (this.#isPaused) this.reviewPause();
    if (!this.#write(duplex) && this.#state === 'ending') this.#sayGoodbye(duplex);
  };

  /** Returns false if there was nothing to write. */
  #write(duplex: Duplex): boolean {
    const size = this.writer.pendingBytes;
    const batch = this.writer.take();
    if (batch === undefined) return false;
    const { views } = batch;
    if (views.length === 0) {
      releaseBatch(batch);
      return false;
    }
    this.#inFlight = batch;
    try {
      if (duplex instanceof Socket) {
        const last = views.length - 1;
        if (last > 0) duplex.cork();
        for (let i = 0; i < last; i++) duplex.write(views[i] as Buffer);
        duplex.write(views[last] as Buffer, this.#onSocketWritten);
        if (last > 0) duplex.uncork();
        this.#onSocketWritten();
      } else {
        // Any other Duplex may keep what it is given, and may never call back once it is destroyed.
        const copy = Buffer.concat(views);
        for (const lease of batch.leases.splice(0)) lease.release();
        duplex.write(copy, this.#onWritten.bind(this));
      }
    } catch (error) {
      this.#onWritten(error);
    }
    this.#isWriteWaiting = this.#inFlight !== undefined;
    if (this.#isWriteWaiting) this.#events.onWriteWaiting(size);
    return true;
  }

  /** Node reports a write that left at once through `process.nextTick`, which a test may have faked. */
  readonly #onSocketWritten = (error?: unknown): void => {
    if (error || (this.#inFlight !== undefined && this.#duplex?.writableLength === 0)) this.#onWritten(error);
  };

  #onWritten(error?: unknown): void {
    if (this.#isWriteWaiting) this.#events.onWriteWaiting(0);
    this.#isWriteWaiting = false;
    releaseBatch(this.#inFlight);
    this.#inFlight = undefined;
    if (error) this.#break(error);
    else if (this.#state === 'ending' || (this.#isFlushDue && this.#state === 'open')) this.scheduleFlush();
  }

  #sayGoodbye(duplex: Duplex): void {
    if (duplex.writableEnded) return;
    duplex.end(() => {
      if (this.#state !== 'ending') return;
      if (this.#isServer && !this.#hasPeerEnded) this.#lingerAgain();
      else this.destroy();
    });
  }

  #lingerAgain(): void {
    this.#linger?.cancel();
    this.#linger = new Timer(LINGER_MS, () => this.destroy(), true);
  }

  #onPeerEnd(): void {
    this.#hasPeerEnded = true;
    if (this.#state === 'open' || this.#duplex?.writableEnded) this.#break(undefined);
  }

  #break(error: unknown): void {
    if (this.#state === 'open') this.#events.onBroken(error);
    this.destroy();
  }
}
