import { type BufferPool, Lease } from '../../buffers/pool.js';
import { allocateAlone } from '../../platform/bytes.js';
import { copyBytes, NO_BYTES, writeUint32 } from '../../util/bytes.js';
import { Queue } from '../../util/queue.js';
import { HEADER_BYTES, Kind, LINK_WINDOW, Violation } from './protocol.js';

/** A probe follows each stretch of this size. */
const PROBE_SPAN = 128 * 1024;
/** About what a frame costs in a link's queue beyond its bytes. */
const FRAME_OVERHEAD = 128;
/** Signals do not wait for the window, so a peer that asks for answers and reads none is stopped here. */
const MAX_UNRECEIPTED = 4 * LINK_WINDOW;

const scratch = /* @__PURE__ */ new Uint8Array(4);

/** What the writer needs of its connection. */
export interface WriterOwner {
  /** There is something to take. */
  wake(): void;
  /** The peer could already be working on what there is. */
  hurry(): void;
  /** Counts bytes that may lie in the link's queue, or with a negative number, that have left it. */
  addInFlight(bytes: number): void;
}

/**
 * Packs records into frames, and bounds how many are on their way.
 *
 * A link has no back-pressure, so the peer must show that it reads: it answers each probe with a receipt, and
 * cannot do so blindly, because the probe's token is random.
 */
export class RecordWriter {
  /** The largest body that fits in one frame, with a probe behind it. */
  readonly maxBodyBytes: number;

  readonly #owner: WriterOwner;
  readonly #pool: BufferPool;
  readonly #frameBytes: number;
  readonly #probes = new Queue<{ readonly token: number; readonly span: number }>();
  #frames: Uint8Array[] = [];
  #batch: Lease | undefined;
  #length = 0;
  #unprobed = 0;
  #unreceipted = 0;
  #isClosed = false;

  constructor(owner: WriterOwner, pool: BufferPool, frameBytes: number) {
    this.#owner = owner;
    this.#pool = pool;
    this.#frameBytes = frameBytes;
    this.maxBodyBytes = frameBytes - 2 * HEADER_BYTES;
  }

  /** Whether a payload record may be written. */
  get hasRoom(): boolean {
    return this.#unreceipted + this.#unprobed < LINK_WINDOW;
  }

  get isOverrun(): boolean {
    return this.#unreceipted > MAX_UNRECEIPTED;
  }

  write(kind: number, id: number, body: Uint8Array = NO_BYTES, start = 0, end = body.length): void {
    if (this.#isClosed) return;
    const batch = this.#header(kind, id, end - start);
    for (let at = start, bytes = batch; at < end; bytes = at < end ? this.#nextBatch() : bytes) {
      const count = Math.min(end - at, this.#frameBytes - this.#length);
      copyBytes(body, at, at + count, bytes, this.#length);
      this.#length += count;
      at += count;
    }
    if (this.#unprobed >= PROBE_SPAN) this.#probe();
  }

  writeNumber(kind: number, id: number, value: number): void {
    writeUint32(scratch, 0, value);
    this.write(kind, id, scratch);
  }

  /** A receipt covers the probe that it names, and all before it. */
  onReceipt(token: number): void {
    for (let probe = this.#probes.shift(); probe !== undefined; probe = this.#probes.shift()) {
      this.#unreceipted -= probe.span;
      this.#owner.addInFlight(-probe.span);
      if (probe.token === token) return;
    }
    throw new Violation('a receipt for what it had not read');
  }

  /** The frames to send, in order. */
  take(): Uint8Array[] {
    this.#seal();
    this.#batch?.release();
    this.#batch = undefined;
    const frames = this.#frames;
    this.#frames = [];
    return frames;
  }

  /** Ignores later records. What has been written must still be taken. */
  close(): void {
    this.#isClosed = true;
  }

  /** A record starts a new frame unless it fits, so only one that no frame can hold is cut. */
  #header(kind: number, id: number, length: number): Uint8Array {
    const fits = this.#batch !== undefined && this.#length + HEADER_BYTES + length <= this.#frameBytes;
    const bytes = fits ? (this.#batch as Lease).bytes : this.#nextBatch();
    bytes[this.#length] = kind;
    this.#length = writeUint32(bytes, writeUint32(bytes, this.#length + 1, id), length);
    this.#unprobed += HEADER_BYTES + length;
    return bytes;
  }

  #nextBatch(): Uint8Array {
    if (this.#length > 0 && this.#frames.length === 0) this.#owner.hurry();
    this.#seal();
    if (this.#batch === undefined) {
      this.#batch = new Lease(this.#pool, this.#frameBytes);
      this.#owner.wake();
    }
    return this.#batch.bytes;
  }

  #seal(): void {
    if (this.#length === 0) return;
    const frame = allocateAlone(this.#length);
    copyBytes((this.#batch as Lease).bytes, 0, this.#length, frame, 0);
    this.#frames.push(frame);
    this.#length = 0;
    this.#unprobed += FRAME_OVERHEAD;
  }

  #probe(): void {
    const token = crypto.getRandomValues(new Uint32Array(1))[0] as number;
    this.#header(Kind.PROBE, token, 0);
    const span = this.#unprobed;
    this.#probes.push({ token, span });
    this.#unprobed = 0;
    this.#unreceipted += span;
    this.#owner.addInFlight(span);
  }
}
