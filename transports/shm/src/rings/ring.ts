import { FRAME_ALIGNMENT, FRAME_HEADER_BYTES, Frame, frameBytes, maxPayloadBytes, Violation } from '../wire/frames.js';
import type { Region } from './layout.js';

// The two indices are offsets into the ring. Equal indices mean an empty ring, so a writer stops short of its reader.
// Each end trusts only its own copies: the words in shared memory are there to tell the other end.

export const NO_ROOM = -1;

export class RingWriter {
  readonly maxPayloadBytes: number;
  /** How much has been committed since the last `publish`. */
  unpublishedBytes = 0;

  readonly #words: Int32Array;
  readonly #start: number;
  readonly #size: number;
  readonly #writtenWord: number;
  readonly #peerReadWord: number;
  #written = 0;
  #peerRead = 0;

  constructor(words: Int32Array, own: Region, peer: Region) {
    this.maxPayloadBytes = maxPayloadBytes(own.ringBytes);
    this.#words = words;
    this.#start = own.ringStart;
    this.#size = own.ringBytes;
    this.#writtenWord = own.writtenWord;
    this.#peerReadWord = peer.readWord;
  }

  /** Returns where in the mapping the next frame's payload goes, or NO_ROOM. `commit` makes the frame. */
  reserve(length: number): number {
    const needed = frameBytes(length);
    const written = this.#written;
    const read = this.#peerRead;
    if (written < read) {
      if (written + needed >= read) return NO_ROOM;
    } else if (written + needed > (read === 0 ? this.#size - FRAME_ALIGNMENT : this.#size)) {
      if (needed >= read) return NO_ROOM;
      this.commit(Frame.WRAP, 0, 0);
      this.#written = 0;
    }
    return this.#start + this.#written + FRAME_HEADER_BYTES;
  }

  commit(type: number, streamId: number, length: number): void {
    const header = (this.#start + this.#written) >> 2;
    this.#words[header] = type | (length << 16);
    this.#words[header + 1] = streamId;
    const size = frameBytes(length);
    const end = this.#written + size;
    this.#written = end === this.#size ? 0 : end;
    this.unpublishedBytes += size;
  }

  publish(): void {
    this.unpublishedBytes = 0;
    Atomics.store(this.#words, this.#writtenWord, this.#written);
  }

  /** Whether `reclaim` would find more room. */
  get hasProgress(): boolean {
    return Atomics.load(this.#words, this.#peerReadWord) !== this.#peerRead;
  }

  /** Takes back the room of what the peer has read. */
  reclaim(): void {
    const read = checkIndex(Atomics.load(this.#words, this.#peerReadWord), this.#size);
    if (this.#distanceTo(read) > this.#distanceTo(this.#written)) {
      throw new Violation('a read index beyond what was written');
    }
    this.#peerRead = read;
  }

  #distanceTo(index: number): number {
    return index - this.#peerRead + (index < this.#peerRead ? this.#size : 0);
  }
}

export interface FrameHandler {
  /** The payload is in the mapping, and valid only during the call. Returns false to stop reading. */
  onFrame(type: number, streamId: number, start: number, length: number): boolean;
}

export class RingReader {
  readonly #words: Int32Array;
  readonly #start: number;
  readonly #size: number;
  readonly #maxPayloadBytes: number;
  readonly #readWord: number;
  readonly #peerWrittenWord: number;
  #read = 0;

  constructor(words: Int32Array, own: Region, peer: Region) {
    this.#words = words;
    this.#start = peer.ringStart;
    this.#size = peer.ringBytes;
    this.#maxPayloadBytes = maxPayloadBytes(peer.ringBytes);
    this.#readWord = own.readWord;
    this.#peerWrittenWord = peer.writtenWord;
  }

  get hasFrames(): boolean {
    return Atomics.load(this.#words, this.#peerWrittenWord) !== this.#read;
  }

  /** Reads what had been published when it was called, so that a fast writer cannot hold the thread. */
  read(handler: FrameHandler): void {
    const words = this.#words;
    const written = checkIndex(Atomics.load(words, this.#peerWrittenWord), this.#size);
    while (this.#read !== written) {
      const read = this.#read;
      const position = this.#start + read;
      const first = words[position >> 2] as number;
      // The reserved byte is taken as part of the type, so a frame that sets it is an unknown one.
      const type = first & 0xffff;
      const length = first >>> 16;
      if (first === Frame.WRAP && written < read) {
        this.#read = 0;
        continue;
      }
      const end = read + frameBytes(length);
      if (length > this.#maxPayloadBytes || end > (written > read ? written : this.#size)) {
        throw new Violation(`a frame of ${length} bytes that overruns its place in the ring`);
      }
      this.#read = end === this.#size ? 0 : end;
      const streamId = words[(position >> 2) + 1] as number;
      if (!handler.onFrame(type, streamId, position + FRAME_HEADER_BYTES, length)) break;
    }
    Atomics.store(words, this.#readWord, this.#read);
  }
}

function checkIndex(index: number, size: number): number {
  if (index >= 0 && index < size && index % FRAME_ALIGNMENT === 0) return index;
  throw new Violation(`the ring index ${index >>> 0}, which is out of range or misaligned`);
}
