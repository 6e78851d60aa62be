import { type BufferPool, Lease } from '@switchyard/core';
import { copyBytes, NO_BYTES, readUint32, writeUint32 } from '@switchyard/core/internal';
import { CLIENT_PREFACE, Flag, FRAME_HEADER_BYTES, FrameType, MIN_FRAME_BYTES, type Settings } from './protocol.js';

/** Most writes are small, and a thousand connections may each have one under way. */
const FIRST_CHUNK_BYTES = 8 * 1024;
const CHUNK_BYTES = 64 * 1024;
const NO_FRAME = -1;

/** What one write sends, and the memory to release when it is done. */
export interface Batch {
  readonly views: Buffer[];
  readonly leases: Lease[];
}

/** Gathers frames for the next write. It holds no memory between a `take` and the next frame. */
export class FrameWriter {
  /** The peer's SETTINGS_MAX_FRAME_SIZE. */
  maxFrameBytes = MIN_FRAME_BYTES;
  /** The chunk being filled. */
  bytes = NO_BYTES;

  readonly #pool: BufferPool;
  readonly #onFirstFrame: () => void;
  #batch: Batch | undefined;
  /** The bytes in the batch's views. Those of the chunk from `#start` to `#position` are not among them yet. */
  #viewedBytes = 0;
  #start = 0;
  #position = 0;
  /** Where the last frame starts, if it is DATA that can still be extended. */
  #openData = NO_FRAME;
  #openDataStream = 0;

  constructor(pool: BufferPool, onFirstFrame: () => void) {
    this.#pool = pool;
    this.#onFirstFrame = onFirstFrame;
  }

  get pendingBytes(): number {
    return this.#viewedBytes + this.#position - this.#start;
  }

  take(): Batch | undefined {
    const batch = this.#batch;
    if (batch === undefined) return undefined;
    this.#closeView(batch);
    this.#batch = undefined;
    this.bytes = NO_BYTES;
    this.#viewedBytes = 0;
    this.#start = 0;
    this.#position = 0;
    return batch;
  }

  /**
   * Returns where in `bytes` to put `size` bytes of a stream's data, at most one frame's worth. They are sent
   * only if `commitData` comes next, and join the stream's previous frame where they can.
   */
  reserveData(streamId: number, size: number): number {
    if (this.#canExtend(streamId, size)) return this.#position;
    this.#openData = NO_FRAME;
    return this.#room(FRAME_HEADER_BYTES + size) + FRAME_HEADER_BYTES;
  }

  commitData(streamId: number, size: number): void {
    const frame = this.#openData;
    if (frame === NO_FRAME) {
      this.#openData = this.#frame(FrameType.DATA, 0, streamId, size) - FRAME_HEADER_BYTES;
      this.#openDataStream = streamId;
    } else {
      writeUint32(this.bytes, frame, readUint32(this.bytes, frame) + (size << 8));
      this.#position += size;
    }
  }

  /** One DATA frame whose payload is written from where it lies. */
  dataView(streamId: number, lease: Lease, start: number, end: number, endsStream: boolean): void {
    this.#header(FrameType.DATA, endsStream ? Flag.END_STREAM : 0, streamId, end - start, 0);
    const batch = this.#batch as Batch;
    this.#closeView(batch);
    lease.retain();
    batch.leases.push(lease);
    batch.views.push(lease.bytes.subarray(start, end));
    this.#viewedBytes += end - start;
  }

  /** Ends a stream on its last DATA frame if that is still at hand, and otherwise with an empty one. */
  endData(streamId: number): void {
    if (this.#openData === NO_FRAME || this.#openDataStream !== streamId) {
      this.#frame(FrameType.DATA, Flag.END_STREAM, streamId, 0);
    } else {
      this.bytes[this.#openData + 4] = Flag.END_STREAM;
      this.#openData = NO_FRAME;
    }
  }

  headers(streamId: number, block: Buffer, length: number, endsStream: boolean): void {
    let type: number = FrameType.HEADERS;
    let flags = endsStream ? Flag.END_STREAM : 0;
    for (let start = 0; ; start += MIN_FRAME_BYTES) {
      const end = Math.min(length, start + MIN_FRAME_BYTES);
      const offset = this.#frame(type, end === length ? flags | Flag.END_HEADERS : flags, streamId, end - start);
      copyBytes(block, start, end, this.bytes, offset);
      if (end === length) return;
      type = FrameType.CONTINUATION;
      flags = 0;
    }
  }

  preface(): void {
    this.raw(CLIENT_PREFACE);
  }

  /** A few bytes that are no frame. */
  raw(bytes: Buffer): void {
    const offset = this.#room(bytes.length);
    this.#position += bytes.copy(this.bytes, offset);
  }

  settings(settings: Settings): void {
    let offset = this.#frame(FrameType.SETTINGS, 0, 0, 6 * settings.length);
    for (const [id, value] of settings) offset = this.bytes.writeUInt32BE(value, this.bytes.writeUInt16BE(id, offset));
  }

  settingsAck(): void {
    this.#frame(FrameType.SETTINGS, Flag.ACK, 0, 0);
  }

  ping(high: number, low: number, isAck: boolean): void {
    const offset = this.#frame(FrameType.PING, isAck ? Flag.ACK : 0, 0, 8);
    writeUint32(this.bytes, offset, high);
    writeUint32(this.bytes, offset + 4, low);
  }

  reset(streamId: number, code: number): void {
    const offset = this.#frame(FrameType.RST_STREAM, 0, streamId, 4);
    writeUint32(this.bytes, offset, code);
  }

  windowUpdate(streamId: number, increment: number): void {
    const offset = this.#frame(FrameType.WINDOW_UPDATE, 0, streamId, 4);
    writeUint32(this.bytes, offset, increment);
  }

  goAway(lastStreamId: number, code: number, debugText: string): void {
    const debug = Buffer.from(debugText).subarray(0, 1024);
    const offset = this.#frame(FrameType.GOAWAY, 0, 0, 8 + debug.length);
    writeUint32(this.bytes, offset, lastStreamId);
    writeUint32(this.bytes, offset + 4, code);
    this.bytes.set(debug, offset + 8);
  }

  #canExtend(streamId: number, size: number): boolean {
    const end = this.#position + size;
    return (
      this.#openData !== NO_FRAME &&
      this.#openDataStream === streamId &&
      end <= this.bytes.length &&
      end - this.#openData - FRAME_HEADER_BYTES <= this.maxFrameBytes
    );
  }

  /** Adds a frame and returns where its payload goes. This may change `bytes`. */
  #frame(type: number, flags: number, streamId: number, length: number): number {
    return this.#header(type, flags, streamId, length, length);
  }

  #header(type: number, flags: number, streamId: number, length: number, inlineLength: number): number {
    const offset = this.#room(FRAME_HEADER_BYTES + inlineLength);
    const { bytes } = this;
    writeUint32(bytes, offset, (length << 8) | type);
    bytes[offset + 4] = flags;
    writeUint32(bytes, offset + 5, streamId);
    this.#openData = NO_FRAME;
    this.#position = offset + FRAME_HEADER_BYTES + inlineLength;
    return offset + FRAME_HEADER_BYTES;
  }

  #room(size: number): number {
    if (this.#position + size > this.bytes.length) this.#startChunk(size);
    return this.#position;
  }

  #startChunk(size: number): void {
    const isSmall = this.#batch === undefined && size <= FIRST_CHUNK_BYTES;
    const lease = new Lease(this.#pool, isSmall ? FIRST_CHUNK_BYTES : CHUNK_BYTES);
    if (this.#batch === undefined) {
      this.#batch = { views: [], leases: [lease] };
      this.#onFirstFrame();
    } else {
      this.#closeView(this.#batch);
      this.#batch.leases.push(lease);
    }
    this.bytes = lease.bytes;
    this.#start = 0;
    this.#position = 0;
  }

  #closeView(batch: Batch): void {
    if (this.#position > this.#start) batch.views.push(this.bytes.subarray(this.#start, this.#position));
    this.#viewedBytes += this.#position - this.#start;
    this.#start = this.#position;
    this.#openData = NO_FRAME;
  }
}

export function releaseBatch(batch: Batch | undefined): void {
  if (batch !== undefined) for (const lease of batch.leases) lease.release();
}
