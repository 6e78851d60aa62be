import { copyBytes, Roster, type RosterEntry } from '@switchyard/core/internal';
import type { ByteQueue } from '@switchyard/protocol';
import { type Fields, sizeOfFields, TIMEOUT_FIELD, TIMEOUT_FIELD_BYTES } from '@switchyard/protocol';
import type { FrameWriter } from '../h2/frame-writer.js';
import { type FieldSet, HpackEncoder } from '../h2/hpack/encoder.js';
import { INITIAL_WINDOW, MIN_FRAME_BYTES } from '../h2/protocol.js';
import type { Wire } from './wire.js';

/** A stream that has queued bytes and the window to send some. */
export interface Sender {
  /** Set by the outflow while the stream waits for its turn. */
  turn: RosterEntry<Sender> | undefined;
  takeTurn(): void;
}

/** What one stream may send before the next has its turn. */
const TURN_BYTES = 256 * 1024;
/** No more turns are given once a write is this large. */
const WRITE_BYTES = 1024 * 1024;
/** Messages skip the queue until a write is this large. */
const DIRECT_BYTES = 128 * 1024;
/** A stream's first message always does if it is this small: like its headers, it is bounded by the stream limit. */
const SMALL_MESSAGE_BYTES = 512;
/** Copying less than this is cheaper than writing it from where it lies. */
const MIN_VIEW_BYTES = 4096;

/** The sending half of a connection: the peer's limits, header compression, and turns for the streams. */
export class Outflow {
  readonly writer: FrameWriter;
  readonly encoder = new HpackEncoder();
  window = INITIAL_WINDOW;
  initialStreamWindow = INITIAL_WINDOW;
  readonly headerLimits = { peerBytes: Number.POSITIVE_INFINITY, ownBytes: Number.POSITIVE_INFINITY };
  /** Set by headers and data, and cleared by whoever wants to know. */
  hasSent = true;

  readonly #wire: Wire;
  /** In the order of their turns. A `Set`'s discarded tables would keep every reply alive through minor collections. */
  readonly #senders = new Roster<Sender>();

  constructor(wire: Wire) {
    this.#wire = wire;
    this.writer = wire.writer;
  }

  sendHeaders(streamId: number, set: FieldSet, fields: Fields, endsStream: boolean, timeout?: string): void {
    const { encoder } = this;
    encoder.begin(set.size + TIMEOUT_FIELD_BYTES + sizeOfFields(fields));
    encoder.addSet(set);
    if (timeout !== undefined) encoder.addPassing(TIMEOUT_FIELD, timeout);
    encoder.addFields(fields);
    this.writer.headers(streamId, encoder.bytes, encoder.length, endsStream);
    encoder.end();
    this.hasSent = true;
  }

  /** Whether this much may be encoded straight into the next write. */
  hasRoomFor(size: number, isFirstOfStream: boolean): boolean {
    if (size > MIN_FRAME_BYTES || size > this.window) return false;
    return this.writer.pendingBytes < DIRECT_BYTES || (isFirstOfStream && size <= SMALL_MESSAGE_BYTES);
  }

  /** Follows the writer's `reserveData`. */
  commit(streamId: number, size: number): void {
    this.writer.commitData(streamId, size);
    this.window -= size;
    this.hasSent = true;
  }

  /** Sends one turn's worth of a queue, and returns how much that was. `endsStream` applies to its last byte. */
  sendQueued(streamId: number, queue: ByteQueue, streamWindow: number, endsStream: boolean): number {
    const { writer } = this;
    // A stream that is nearly done finishes, so that its receiver does not hold a message for a whole round.
    const turn = queue.length < 2 * TURN_BYTES ? queue.length : TURN_BYTES;
    const total = Math.max(0, Math.min(turn, streamWindow, this.window));
    for (let left = total; left > 0; ) {
      const { lease, start, end } = queue.first;
      const size = Math.min(left, end - start, writer.maxFrameBytes);
      const isLast = endsStream && size === queue.length;
      if (size >= MIN_VIEW_BYTES) {
        writer.dataView(streamId, lease, start, start + size, isLast);
      } else {
        const offset = writer.reserveData(streamId, size);
        copyBytes(lease.bytes, start, start + size, writer.bytes, offset);
        writer.commitData(streamId, size);
        if (isLast) writer.endData(streamId);
      }
      queue.consume(size);
      left -= size;
    }
    this.window -= total;
    this.hasSent = true;
    return total;
  }

  enlist(sender: Sender): void {
    sender.turn ??= this.#senders.add(sender);
    this.wake();
  }

  dismiss(sender: Sender): void {
    if (sender.turn !== undefined) this.#senders.remove(sender.turn);
    sender.turn = undefined;
  }

  /** Call this when `window` has grown. */
  wake(): void {
    if (this.window > 0 && this.#senders.size > 0) this.#wire.scheduleFlush();
  }

  /** Fills the next write, round robin. A sender that has more enlists again, which puts it last. */
  giveTurns(): void {
    if (this.#senders.size === 0) return;
    while (this.#senders.size > 0 && this.window > 0 && this.writer.pendingBytes < WRITE_BYTES) {
      const sender = this.#senders.first as Sender;
      this.dismiss(sender);
      sender.takeTurn();
    }
    this.wake();
  }
}
