import { messageOf } from '@switchyard/core/toolkit';
import type { OnSent } from '@switchyard/protocol';
import { Direction, type QuicheConnection } from './library.js';

/** What a stream needs of its link. */
export interface StreamHost {
  readonly quiche: QuicheConnection;
  /** The streams that have a direction still open. */
  readonly streams: Map<number, QuicStream>;
  /** The streams that have something to send, in their turn. */
  readonly writers: Set<QuicStream>;
  /** Asks for the streams to be read, and then for `flushSoon`'s work. */
  wake(): void;
  /** Asks for what waits to be sent. */
  flushSoon(): void;
}

export interface StreamListener {
  /** The memory is reused once this returns. */
  onBytes(bytes: Buffer, size: number): void;
  /** The peer has sent all that it will. */
  onFinished(): void;
  /** The peer has broken off what it sends. quiche forgets the code if the end of the stream had already arrived. */
  onReset(code: number | undefined): void;
  /** The peer wants no more. */
  onStopped?(): void;
  /** QUIC has been given the end of what this side sends. */
  onFlushed?(): void;
}

interface Write {
  readonly bytes: Buffer;
  readonly onSent: OnSent | undefined;
}

const CHUNK_BYTES = 64 * 1024;
/** A stream may be paused once its headers are read, so little is taken with them. */
const FIRST_READ_BYTES = 4096;
const DEFAULT_URGENCY = 127;

const incoming = Buffer.allocUnsafeSlow(CHUNK_BYTES);
const firstIncoming = incoming.subarray(0, FIRST_READ_BYTES);
const joined = Buffer.allocUnsafeSlow(CHUNK_BYTES);

/** One QUIC stream. What is not read stays in quiche, whose flow control then holds the peer back. */
export class QuicStream {
  /** Negative until it is opened. */
  id = -1;
  isReading = true;
  isWriting = true;

  readonly #host: StreamHost;
  readonly #listener: StreamListener;
  #writes: Write[] = [];
  /** How much of the first write has left. */
  #offset = 0;
  #isEnding = false;
  #isBlocked = false;
  #isPaused = false;
  #hasRead = false;

  constructor(host: StreamHost, listener: StreamListener) {
    this.#host = host;
    this.#listener = listener;
  }

  get hasQueuedBytes(): boolean {
    return this.#writes.length > 0;
  }

  /** Takes up a stream that the peer has opened. */
  adopt(id: number): this {
    this.id = id;
    this.isWriting = id % 4 < 2;
    this.#host.streams.set(id, this);
    return this;
  }

  /** Opens a stream of this side. What `first` gives goes before whatever has been written, unless it resets the stream. */
  open(id: number, first: () => Buffer): void {
    this.id = id;
    this.isReading = id % 4 < 2;
    // This makes quiche count the stream at once. One-way streams go before the others.
    this.#host.quiche.streamPriority(id, this.isReading ? DEFAULT_URGENCY : 0, true);
    this.#host.streams.set(id, this);
    const bytes = first();
    if (!this.isWriting) return;
    this.#writes.unshift({ bytes, onSent: undefined });
    this.#enlist();
  }

  write(bytes: Buffer, onSent?: OnSent): void {
    if (!this.isWriting || this.#isEnding) {
      onSent?.(bytes.length, false);
      return;
    }
    this.#writes.push({ bytes, onSent });
    this.#enlist();
  }

  /** `filler` is sent if nothing else waits, since quiche may fail to repeat a lost end that has no bytes with it. */
  end(filler: Buffer): void {
    if (this.#writes.length === 0) this.write(filler);
    this.#isEnding = true;
  }

  pause(): void {
    this.#isPaused = true;
  }

  resume(): void {
    if (this.#isPaused) this.#host.wake();
    this.#isPaused = false;
  }

  /** Sends RESET_STREAM, unless all has been sent. */
  reset(code: number): void {
    if (!this.isWriting) return;
    this.#shutDown(Direction.WRITE, code);
    this.#endWriting();
  }

  /** Sends STOP_SENDING, unless all has arrived. */
  stopReading(code: number): void {
    if (!this.isReading) return;
    this.#shutDown(Direction.READ, code);
    this.#endReading();
  }

  /** The link has news of this stream. `isLastChance` overrules a pause. */
  read(isLastChance: boolean): void {
    const { quiche } = this.#host;
    // A stream counts as finished once it is reset, and a pause must not hide that.
    while (this.isReading && (!this.#isPaused || isLastChance || quiche.streamFinished(this.id))) {
      const buffer = this.#hasRead ? incoming : firstIncoming;
      let result: [number, boolean] | null;
      try {
        result = quiche.streamRecv(this.id, buffer);
      } catch (error) {
        const digits = /^StreamReset\((\d+)\)/.exec(messageOf(error))?.[1];
        this.#onReset(digits === undefined ? undefined : Number(digits));
        return;
      }
      if (result === null) {
        if (quiche.streamFinished(this.id)) this.#onReset(undefined);
        return;
      }
      const [size, isLast] = result;
      this.#hasRead = true;
      if (isLast) this.#endReading();
      if (size > 0) this.#listener.onBytes(buffer, size);
      if (isLast) this.#listener.onFinished();
      if (size < buffer.length) return;
    }
  }

  /** Gives quiche a chunk, if it has room, and returns whether it took any. */
  takeTurn(): boolean {
    const room = this.#isBlocked ? this.checkRoom() : CHUNK_BYTES;
    if (room === 0) return false;
    const [chunk, isAll] = this.#nextChunk(Math.min(room, CHUNK_BYTES));
    let sent: number;
    try {
      sent = this.#host.quiche.streamSend(this.id, chunk, isAll && this.#isEnding) ?? 0;
    } catch {
      this.#onStopped();
      return false;
    }
    this.#isBlocked = sent < chunk.length || room < CHUNK_BYTES;
    if (sent > 0) this.#consume(sent, isAll && sent === chunk.length && this.#isEnding);
    return sent > 0;
  }

  /** How much quiche would take now. Only this, or a write, shows that the peer has sent STOP_SENDING. */
  checkRoom(): number {
    try {
      return this.#host.quiche.streamCapacity(this.id);
    } catch {
      this.#onStopped();
      return 0;
    }
  }

  /** Joins small writes, because each call into the library is dear. Also says whether the chunk is all there is. */
  #nextChunk(room: number): [Buffer, boolean] {
    const writes = this.#writes;
    let size = 0;
    for (let i = 0, start = this.#offset; i < writes.length; i++, start = 0) {
      const { bytes } = writes[i] as Write;
      const rest = bytes.length - start;
      if (size === 0 && rest > room) return [bytes.subarray(start, start + room), false];
      if (size + rest > room) return [joined.subarray(0, size + bytes.copy(joined, size, 0, room - size)), false];
      joined.set(start === 0 ? bytes : bytes.subarray(start), size);
      size += rest;
    }
    return [joined.subarray(0, size), true];
  }

  /** The stream's state is settled first, because whoever is told may write again, or reset it. */
  #consume(size: number, isLast: boolean): void {
    const writes = this.#writes;
    let reported = this.#offset;
    let count = 0;
    this.#offset += size;
    while (count < writes.length && this.#offset >= (writes[count] as Write).bytes.length) {
      this.#offset -= (writes[count++] as Write).bytes.length;
    }
    const whole = writes.splice(0, count);
    const partBytes = count === 0 ? size : this.#offset;
    this.#host.writers.delete(this);
    if (isLast) this.#endWriting();
    else if (writes.length > 0) this.#host.writers.add(this);
    if (partBytes > 0) writes[0]?.onSent?.(partBytes, false);
    for (const { bytes, onSent } of whole) {
      onSent?.(bytes.length - reported, true);
      reported = 0;
    }
    if (isLast) this.#listener.onFlushed?.();
  }

  #enlist(): void {
    if (this.id < 0) return;
    this.#host.writers.add(this);
    this.#host.flushSoon();
  }

  #onReset(code: number | undefined): void {
    // Until this is called, quiche keeps the stream as readable, and so never frees it.
    this.stopReading(0);
    this.#listener.onReset(code);
  }

  #onStopped(): void {
    this.#endWriting();
    this.#listener.onStopped?.();
  }

  #shutDown(direction: 0 | 1, code: number): void {
    if (this.id < 0) return;
    this.#host.quiche.streamShutdown(this.id, direction, code);
    this.#host.flushSoon();
  }

  #endReading(): void {
    this.isReading = false;
    if (!this.isWriting) this.#host.streams.delete(this.id);
  }

  #endWriting(): void {
    const dropped = this.#writes;
    this.#writes = [];
    this.isWriting = false;
    this.#host.writers.delete(this);
    if (!this.isReading) this.#host.streams.delete(this.id);
    for (const [i, { bytes, onSent }] of dropped.entries())
      onSent?.(bytes.length - (i === 0 ? this.#offset : 0), false);
  }
}
