import { performance } from 'node:perf_hooks';
import type { BufferPool, Lease, Limits, MessageSink } from '@switchyard/core';
import {
  copyBytes,
  type Holding,
  LANE_BYTES,
  Lanes,
  MESSAGE_OVERHEAD,
  MIN_BORROW_BYTES,
  NO_BYTES,
  Queue,
  Roster,
  type RosterEntry,
} from '@switchyard/core/internal';
import type { BlockAllocator } from '../rings/blocks.js';
import { NO_ROOM } from '../rings/ring.js';
import type { RingPair } from '../rings/ring-pair.js';
import { Frame, Violation } from '../wire/frames.js';
import { ageHead } from '../wire/payloads.js';
import { Sink } from './sink.js';

/** Beyond one for each stream, more waiting signals than this mean a peer that asks for answers and reads none. */
const MAX_SPARE_SIGNALS = 65_536;
const NOT_BEGUN = -1;

/** A stream, as the outbox sees it. */
export interface Sender {
  /** 0 while the call waits for the connection to have room for another stream. */
  readonly id: number;
  readonly limits: Limits;
  readonly isDisposed: boolean;
  /** A message may start while this is above zero. */
  sendCredit: number;
  readonly memoryHolding: Holding;
  /** What has yet to enter the ring; never an empty queue. */
  backlog: Queue<Parcel> | undefined;
  turn: RosterEntry<Sender> | undefined;
  /** The peer has been told of the stream. */
  announce(): void;
  onBacklogSent(): void;
}

/** A payload that waits, in a block or in pooled memory. */
export interface Parcel {
  readonly type: number;
  readonly size: number;
  readonly lease: Lease | undefined;
  readonly queuedAt: number;
  block: number;
  sentBytes: number;
}

/** A small frame that needs no credit and goes ahead of the streams' backlogs. */
interface Signal {
  readonly type: number;
  readonly streamId: number;
  readonly payload: Buffer | number;
}

export type PayloadWriter<Context, Value> = (context: Context, value: Value, sink: MessageSink) => unknown;

/**
 * All that one side sends. While there is room and credit, a payload is written straight into the ring. Otherwise
 * it joins its stream's backlog, and the streams take turns, so that none can hold up the others.
 */
export class Outbox {
  readonly blocks: BlockAllocator;
  readonly #rings: RingPair;
  readonly #pool: BufferPool;
  readonly #sink: Sink;
  readonly #maxSignals: number;
  readonly #signals = new Queue<Signal>();
  /** The streams whose backlog waits only for room. */
  readonly #turns = new Roster<Sender>();
  readonly #lanes = new Lanes<Sender>((sender) => this.resume(sender));
  /** A codec is the application's code and may send too, while the ring's next frame is spoken for. */
  #isEncoding = false;

  constructor(rings: RingPair, pool: BufferPool, maxStreams: number) {
    this.blocks = rings.ownArea.blocks;
    this.#rings = rings;
    this.#pool = pool;
    this.#sink = new Sink(rings, this.blocks, pool);
    this.#maxSignals = 4 * maxStreams + MAX_SPARE_SIGNALS;
  }

  get isBlocked(): boolean {
    return this.#signals.length > 0 || this.#turns.size > 0;
  }

  /** Captures a payload and returns its size. If `write` throws, nothing is sent. */
  send<Context, Value>(
    sender: Sender,
    type: number,
    write: PayloadWriter<Context, Value>,
    context: Context,
    value: Value,
  ): number {
    const isNested = this.#isEncoding;
    const isNext = sender.backlog === undefined && this.#mayStart(sender, type) && this.#isClear;
    const sink = isNested ? new Sink(this.#rings, this.blocks, this.#pool) : this.#sink;
    sink.reset(isNext, type === Frame.MESSAGE ? sender.limits : undefined);
    this.#isEncoding = true;
    try {
      write(context, value, sink);
    } catch (error) {
      this.#drop(sink);
      throw error;
    } finally {
      this.#isEncoding = isNested;
    }
    if (sender.isDisposed) {
      this.#drop(sink);
    } else if (sink.isInRing) {
      this.#rings.writer.commit(type, sender.id, sink.size);
      this.#started(sender, type, sink.size);
    } else if (!(isNext && sink.block !== NO_ROOM && this.#sendBlock(sender, sink.block, sink.size))) {
      this.#enqueue(sender, type, sink);
    }
    this.#rings.wrote();
    return sink.size;
  }

  /** A number is sent as 32 bits. */
  signal(type: number, streamId: number, payload: Buffer | number = NO_BYTES): void {
    if (!this.#rings.isOpen) return;
    if (this.#isEncoding || this.#signals.length > 0 || !this.#writeSignal(type, streamId, payload)) {
      this.#signals.push({ type, streamId, payload });
    }
    // A reader may work through a long queue before its batch ends, and the writer should not stand still meanwhile.
    if (type === Frame.CREDIT) this.#rings.publish();
    this.#rings.wrote();
  }

  /** Gives a stream its turn, if it has a backlog that may now leave. */
  resume(sender: Sender): void {
    const parcel = sender.backlog?.peek();
    if (parcel === undefined || sender.turn !== undefined) return;
    if (parcel.sentBytes === NOT_BEGUN && !this.#mayBegin(sender, parcel)) return;
    sender.turn = this.#turns.add(sender);
    if (this.#rings.isOpen) this.#rings.wrote();
  }

  /** Drops what a stream has not sent. */
  discard(sender: Sender): void {
    if (sender.backlog === undefined) return;
    for (const parcel of sender.backlog.drain()) {
      this.#drop(parcel);
      this.#countSent(sender, parcel, parcel.size - Math.max(parcel.sentBytes, 0));
    }
    sender.backlog = undefined;
    this.#lanes.leave(sender);
    this.#endTurn(sender);
  }

  /** Moves what waits into the ring, until it is full. */
  drain(): void {
    while (this.#rings.isOpen && this.#drainSignals()) {
      const sender = this.#turns.first;
      if (sender === undefined || !this.#takeTurn(sender)) return;
      this.#endTurn(sender);
      if (sender.backlog === undefined) sender.onBacklogSent();
      else this.resume(sender);
    }
  }

  get #isClear(): boolean {
    return !this.#isEncoding && !this.isBlocked && this.#rings.isOpen;
  }

  #mayStart(sender: Sender, type: number): boolean {
    return sender.id !== 0 && (type !== Frame.MESSAGE || sender.sendCredit > 0);
  }

  #mayBegin(sender: Sender, { type, size, block }: Parcel): boolean {
    return this.#mayStart(sender, type) && (size < LANE_BYTES || block !== NO_ROOM || this.#lanes.enter(sender));
  }

  /** A block that was written in place is a part of the mapping, which has a limit of its own. */
  #countSent(sender: Sender, { lease }: Parcel, bytes: number): void {
    if (lease !== undefined) sender.memoryHolding.addUnsent(-bytes);
  }

  #started(sender: Sender, type: number, size: number): void {
    if (type === Frame.MESSAGE) sender.sendCredit -= size + MESSAGE_OVERHEAD;
    else if (type === Frame.HEAD) sender.announce();
  }

  #enqueue(sender: Sender, type: number, { size, lease, block }: Sink): void {
    const queuedAt = type === Frame.HEAD ? performance.now() : 0;
    sender.backlog ??= new Queue();
    sender.backlog.push({ type, size, lease, queuedAt, block, sentBytes: NOT_BEGUN });
    if (lease !== undefined) sender.memoryHolding.addUnsent(size);
    this.resume(sender);
  }

  #drop({ lease, block }: Pick<Parcel, 'lease' | 'block'>): void {
    lease?.release();
    if (block !== NO_ROOM) this.blocks.free(block);
  }

  #endTurn(sender: Sender): void {
    if (sender.turn !== undefined) this.#turns.remove(sender.turn);
    sender.turn = undefined;
  }

  #drainSignals(): boolean {
    for (let signal = this.#signals.peek(); signal !== undefined; signal = this.#signals.peek()) {
      if (!this.#writeSignal(signal.type, signal.streamId, signal.payload)) break;
      this.#signals.shift();
    }
    if (this.#signals.length > this.#maxSignals) throw new Violation('frames that need answers, and read no answer');
    return this.#signals.length === 0;
  }

  /** Sends about one full frame's worth of a backlog. Returns false if the ring filled first. */
  #takeTurn(sender: Sender): boolean {
    const backlog = sender.backlog as Queue<Parcel>;
    for (let budget = this.#rings.writer.maxPayloadBytes; budget > 0; ) {
      const parcel = backlog.peek() as Parcel;
      const sentBefore = Math.max(parcel.sentBytes, 0);
      if (parcel.sentBytes === NOT_BEGUN) {
        if (!this.#mayBegin(sender, parcel)) break;
        if (!this.#begin(sender, parcel)) return false;
      } else if (!this.#sendPart(sender, parcel)) {
        return false;
      }
      this.#countSent(sender, parcel, parcel.sentBytes - sentBefore);
      budget -= parcel.size + MESSAGE_OVERHEAD;
      if (parcel.sentBytes < parcel.size) continue;
      parcel.lease?.release();
      backlog.shift();
      this.#lanes.leave(sender);
      if (backlog.length > 0) continue;
      sender.backlog = undefined;
      break;
    }
    return true;
  }

  /** Sends a parcel whole if it can, and otherwise announces its parts. Returns false if there is no room. */
  #begin(sender: Sender, parcel: Parcel): boolean {
    const { type, size } = parcel;
    const { writer, mapping, ownArea } = this.#rings;
    const bytes = parcel.lease?.bytes ?? NO_BYTES;
    if (type === Frame.MESSAGE && size >= MIN_BORROW_BYTES && parcel.block === NO_ROOM) {
      // The area was full when the message was written, and may not be now.
      parcel.block = this.blocks.allocate(size);
      if (parcel.block !== NO_ROOM) copyBytes(bytes, 0, size, mapping.bytes, ownArea.start + parcel.block);
    }
    if (parcel.block !== NO_ROOM) {
      if (!this.#sendBlock(sender, parcel.block, size)) return false;
      parcel.sentBytes = size;
      return true;
    }
    const isWhole = size <= writer.maxPayloadBytes;
    const offset = writer.reserve(isWhole ? size : 8);
    if (offset === NO_ROOM) return false;
    if (type === Frame.HEAD) ageHead(bytes, performance.now() - parcel.queuedAt);
    if (isWhole) {
      copyBytes(bytes, 0, size, mapping.bytes, offset);
      writer.commit(type, sender.id, size);
    } else {
      this.#commitPair(Frame.BEGIN, sender.id, offset, type, size);
    }
    parcel.sentBytes = isWhole ? size : 0;
    this.#started(sender, type, size);
    return true;
  }

  #sendPart(sender: Sender, parcel: Parcel): boolean {
    const { writer, mapping } = this.#rings;
    const length = Math.min(parcel.size - parcel.sentBytes, writer.maxPayloadBytes);
    const offset = writer.reserve(length);
    if (offset === NO_ROOM) return false;
    copyBytes((parcel.lease as Lease).bytes, parcel.sentBytes, parcel.sentBytes + length, mapping.bytes, offset);
    parcel.sentBytes += length;
    writer.commit(Frame.PART, sender.id, length);
    this.#rings.publish();
    return true;
  }

  #sendBlock(sender: Sender, block: number, size: number): boolean {
    const offset = this.#rings.writer.reserve(8);
    if (offset === NO_ROOM) return false;
    this.#commitPair(Frame.BLOCK, sender.id, offset, block, size);
    this.blocks.lend(block);
    this.#started(sender, Frame.MESSAGE, size);
    // The peer has a lot to do with this, and should not wait while the next is encoded.
    this.#rings.publish();
    return true;
  }

  #commitPair(type: number, streamId: number, offset: number, first: number, second: number): void {
    const { writer, mapping } = this.#rings;
    mapping.words[offset >> 2] = first;
    mapping.words[(offset >> 2) + 1] = second;
    writer.commit(type, streamId, 8);
  }

  #writeSignal(type: number, streamId: number, payload: Buffer | number): boolean {
    const { writer, mapping } = this.#rings;
    const length = typeof payload === 'number' ? 4 : payload.length;
    const offset = writer.reserve(length);
    if (offset === NO_ROOM) return false;
    if (typeof payload === 'number') mapping.words[offset >> 2] = payload;
    else mapping.bytes.set(payload, offset);
    writer.commit(type, streamId, length);
    return true;
  }
}
