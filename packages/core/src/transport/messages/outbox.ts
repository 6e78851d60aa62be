import type { Lease } from '../../buffers/pool.js';
import type { CallHead } from '../../contract/stream.js';
import type { Holding } from '../../memory/holding.js';
import { IdTable } from '../../util/id-table.js';
import { Queue } from '../../util/queue.js';
import { Roster, type RosterEntry } from '../../util/roster.js';
import { MESSAGE_OVERHEAD } from '../inbox.js';
import { LANE_BYTES, Lanes } from '../lanes.js';
import { encodeHead, stampHead } from './bodies.js';
import { Kind, MAX_STREAM_ID, MAX_STREAMS } from './protocol.js';
import type { RecordWriter } from './record-writer.js';
import { checkRoute, SentRoutes } from './routes.js';

const NOT_BEGUN = -1;

/** A stream, as the outbox sees it. */
export interface Sender {
  /** 0 until the server has been told of the call. */
  id: number;
  /** A message may begin while this is above zero. */
  sendCredit: number;
  readonly memoryHolding: Holding;
  /** What has yet to be written; never an empty queue. */
  backlog: Queue<Parcel> | undefined;
  /** Its place among the calls that wait to start, or among the streams that wait for the link's window. */
  place: RosterEntry<Sender> | undefined;
  opening: Opening | undefined;
  onStarted(): void;
  onBacklogSent(): void;
}

/** A record that waits. */
export interface Parcel {
  readonly kind: number;
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly lease: Lease | undefined;
  sentBytes: number;
}

/** The head of a call that waits to start. */
export interface Opening {
  readonly head: CallHead;
  readonly body: Uint8Array;
  readonly queuedAt: number;
}

/**
 * The streams of a connection, and all that they send. While there is room and credit, a record is written at once.
 * Otherwise it joins its stream's backlog, and the streams take turns, so that none can hold up the others.
 */
export class Outbox<Stream extends Sender> {
  readonly streams = new IdTable<Stream>();
  /** The client's calls of which the server knows nothing yet, oldest first. */
  readonly unstarted = new Roster<Stream>();

  readonly #writer: RecordWriter;
  readonly #routes: SentRoutes;
  readonly #wake: () => void;
  readonly #turns = new Roster<Sender>();
  readonly #lanes = new Lanes<Sender>((sender) => this.resume(sender));
  #lastId = 0;

  /** `wake` must lead to `drain`, outside the current call. */
  constructor(writer: RecordWriter, wake: () => void) {
    this.#writer = writer;
    this.#routes = new SentRoutes(writer);
    this.#wake = wake;
  }

  start(stream: Stream, head: CallHead): void {
    checkRoute(head);
    const body = encodeHead(head.metadata);
    if (this.unstarted.size === 0 && this.#mayStartCall) {
      this.#writeHead(stream, head, body, head.timeoutMs);
    } else {
      stream.opening = { head, body, queuedAt: performance.now() };
      stream.place = this.unstarted.add(stream);
    }
  }

  /** Takes over the bytes, and the lease if they lie in one. */
  send(sender: Sender, kind: number, bytes: Uint8Array, size = bytes.length, lease?: Lease): void {
    const writer = this.#writer;
    if (sender.backlog === undefined && size <= writer.maxBodyBytes && writer.hasRoom && mayBegin(sender, kind)) {
      if (kind === Kind.MESSAGE) sender.sendCredit -= size + MESSAGE_OVERHEAD;
      writer.write(kind, sender.id, bytes, 0, size);
      lease?.release();
      return;
    }
    sender.backlog ??= new Queue();
    sender.backlog.push({ kind, bytes, size, lease, sentBytes: NOT_BEGUN });
    sender.memoryHolding.addUnsent(size + MESSAGE_OVERHEAD);
    this.resume(sender);
  }

  /** Gives a stream its turn, if it has a backlog that may now leave. */
  resume(sender: Sender): void {
    const parcel = sender.backlog?.peek();
    if (parcel === undefined || sender.place !== undefined) return;
    if (parcel.sentBytes === NOT_BEGUN) {
      if (!mayBegin(sender, parcel.kind) || (parcel.size >= LANE_BYTES && !this.#lanes.enter(sender))) return;
    }
    sender.place = this.#turns.add(sender);
    this.#wake();
  }

  /** Forgets a stream, with all that it has not sent. */
  remove(stream: Stream): void {
    const line: Roster<Sender> = stream.id === 0 ? this.unstarted : this.#turns;
    if (stream.place !== undefined) line.remove(stream.place);
    stream.place = undefined;
    stream.opening = undefined;
    this.streams.delete(stream.id);
    if (stream.id === 0 || this.unstarted.size > 0) this.#wake();
    if (stream.backlog === undefined) return;
    for (const parcel of stream.backlog.drain()) release(stream, parcel);
    stream.backlog = undefined;
    this.#lanes.leave(stream);
  }

  /** Writes what waits, until the link's window is full. */
  drain(): void {
    while (this.unstarted.size > 0 && this.#mayStartCall) this.#startWaiting(this.unstarted.shift() as Stream);
    while (this.#turns.size > 0 && this.#writer.hasRoom) this.#takeTurn(this.#turns.first as Sender);
  }

  get #mayStartCall(): boolean {
    return this.#writer.hasRoom && this.streams.size < MAX_STREAMS;
  }

  #startWaiting(stream: Stream): void {
    const { head, body, queuedAt } = stream.opening as Opening;
    const waitedMs = performance.now() - queuedAt;
    stream.opening = undefined;
    stream.place = undefined;
    this.#writeHead(stream, head, body, head.timeoutMs === undefined ? undefined : head.timeoutMs - waitedMs);
    stream.onStarted();
    this.resume(stream);
  }

  #writeHead(stream: Stream, head: CallHead, body: Uint8Array, timeoutMs: number | undefined): void {
    do this.#lastId = this.#lastId === MAX_STREAM_ID ? 1 : this.#lastId + 1;
    while (this.streams.get(this.#lastId) !== undefined);
    stream.id = this.#lastId;
    this.streams.add(stream.id, stream);
    stampHead(body, this.#routes.slotOf(head), timeoutMs === undefined ? undefined : Math.max(timeoutMs, 0));
    this.#writer.write(Kind.HEAD, stream.id, body);
  }

  /** Writes one parcel, or a lane's worth of it. A turn that the window cuts short is taken up again first. */
  #takeTurn(sender: Sender): void {
    const writer = this.#writer;
    const backlog = sender.backlog as Queue<Parcel>;
    const parcel = backlog.peek() as Parcel;
    if (parcel.sentBytes === NOT_BEGUN) this.#begin(sender, parcel);
    const turnEnd = Math.min(parcel.size, parcel.sentBytes - (parcel.sentBytes % LANE_BYTES) + LANE_BYTES);
    while (parcel.sentBytes < turnEnd) {
      if (!writer.hasRoom) return;
      const end = Math.min(parcel.sentBytes + writer.maxBodyBytes, parcel.size);
      writer.write(Kind.PART, sender.id, parcel.bytes, parcel.sentBytes, end);
      countSent(sender, parcel, end);
    }
    this.#turns.shift();
    sender.place = undefined;
    if (parcel.sentBytes === parcel.size) {
      release(sender, backlog.shift() as Parcel);
      this.#lanes.leave(sender);
    }
    if (backlog.length > 0) {
      this.resume(sender);
    } else {
      sender.backlog = undefined;
      sender.onBacklogSent();
    }
  }

  #begin(sender: Sender, parcel: Parcel): void {
    const { kind, size, bytes } = parcel;
    const isInParts = kind === Kind.MESSAGE && size > this.#writer.maxBodyBytes;
    if (kind === Kind.MESSAGE) sender.sendCredit -= size + MESSAGE_OVERHEAD;
    if (isInParts) this.#writer.writeNumber(Kind.BEGIN, sender.id, size);
    else this.#writer.write(kind, sender.id, bytes, 0, size);
    countSent(sender, parcel, isInParts ? 0 : size);
  }
}

function mayBegin(sender: Sender, kind: number): boolean {
  return sender.id !== 0 && (kind !== Kind.MESSAGE || sender.sendCredit > 0);
}

function countSent(sender: Sender, parcel: Parcel, sentBytes: number): void {
  sender.memoryHolding.addUnsent(Math.max(parcel.sentBytes, 0) - sentBytes);
  parcel.sentBytes = sentBytes;
}

function release(sender: Sender, parcel: Parcel): void {
  sender.memoryHolding.addUnsent(Math.max(parcel.sentBytes, 0) - parcel.size - MESSAGE_OVERHEAD);
  parcel.lease?.release();
}
