import { copyBytes, readUint32 } from '@switchyard/core/internal';
import {
  abuse,
  CLIENT_PREFACE,
  ConnectionError,
  ErrorCode,
  Flag,
  FRAME_HEADER_BYTES,
  FrameType,
  MAX_STREAM_ID,
  protocolError,
  type Settings,
} from './protocol.js';

/** Bytes that are passed to a handler are valid until it returns. */
export interface FrameHandler {
  /** A DATA frame begins. `length` counts against the windows; `padding` is the part of it that is not payload. */
  onDataBegin(streamId: number, length: number, padding: number, endsStream: boolean): void;
  /** The next piece of its payload. */
  onData(bytes: Buffer, start: number, end: number): void;
  onDataEnd(): void;
  /** A whole header block, with its CONTINUATION frames. */
  onHeaderBlock(streamId: number, bytes: Buffer, start: number, end: number, endsStream: boolean): void;
  onReset(streamId: number, code: number): void;
  onSettings(settings: Settings): void;
  onSettingsAck(): void;
  onPing(high: number, low: number, isAck: boolean): void;
  onGoAway(lastStreamId: number, code: number, debugText: string): void;
  onWindowUpdate(streamId: number, increment: number): void;
  /** A legal frame that means nothing to gRPC. */
  onIgnoredFrame(): void;
}

export interface FrameLimits {
  readonly maxFrameBytes: number;
  readonly maxHeaderBlockBytes: number;
  /** For each header block. */
  readonly maxSmallContinuations: number;
}

interface OpenBlock {
  readonly streamId: number;
  readonly endsStream: boolean;
  readonly fragments: Buffer[];
  size: number;
  smallFragments: number;
}

const SMALL_CONTINUATION_BYTES = 1024;
const MAX_SETTINGS = 32;
const MAX_DEBUG_BYTES = 256;
const PRIORITY_BYTES = 5;

/**
 * Turns bytes, split anywhere, into frames, and throws a ConnectionError for what is wrong with one in any
 * state. The payload of DATA is passed on as it comes; other frames are gathered first.
 */
export class FrameReader {
  readonly #handler: FrameHandler;
  readonly #limits: FrameLimits;
  #prefaceLeft: number;
  #hasSettings = false;
  #isStopped = false;
  /** The start of a frame whose rest is still to come. */
  #carry: Buffer | undefined;
  #carried = 0;
  #dataLeft = 0;
  #skipLeft = 0;
  #block: OpenBlock | undefined;

  constructor(handler: FrameHandler, limits: FrameLimits, expectsPreface: boolean) {
    this.#handler = handler;
    this.#limits = limits;
    this.#prefaceLeft = expectsPreface ? CLIENT_PREFACE.length : 0;
  }

  /** The memory held for a frame or a header block that has not arrived whole. */
  get gatheredBytes(): number {
    return (this.#carry?.length ?? 0) + (this.#block?.size ?? 0);
  }

  push(bytes: Buffer, start: number, end: number): void {
    let position = this.#prefaceLeft > 0 ? this.#readPreface(bytes, start, end) : start;
    while (position < end && !this.#isStopped) {
      if (this.#dataLeft > 0) {
        position = this.#readPayload(bytes, position, end);
      } else if (this.#skipLeft > 0) {
        const skipped = Math.min(this.#skipLeft, end - position);
        this.#skipLeft -= skipped;
        position += skipped;
      } else if (this.#carry !== undefined) {
        position = this.#fillCarry(this.#carry, bytes, position, end);
      } else {
        const needed = end - position < FRAME_HEADER_BYTES ? FRAME_HEADER_BYTES : this.#measure(bytes, position);
        if (needed > end - position) {
          this.#carry = Buffer.allocUnsafe(needed);
        } else {
          this.#readFrame(bytes, position);
          position += needed;
        }
      }
    }
  }

  /** Ignores all further input, even the rest of the current push. */
  stop(): void {
    this.#isStopped = true;
  }

  #readPreface(bytes: Buffer, start: number, end: number): number {
    let position = start;
    while (position < end && this.#prefaceLeft > 0 && !this.#isStopped) {
      const expected = CLIENT_PREFACE[CLIENT_PREFACE.length - this.#prefaceLeft--];
      if (bytes[position++] !== expected) throw protocolError('the client does not speak HTTP/2');
    }
    return position;
  }

  #readPayload(bytes: Buffer, start: number, end: number): number {
    const length = Math.min(this.#dataLeft, end - start);
    this.#dataLeft -= length;
    this.#handler.onData(bytes, start, start + length);
    if (this.#dataLeft === 0) this.#handler.onDataEnd();
    return start + length;
  }

  #fillCarry(carry: Buffer, bytes: Buffer, start: number, end: number): number {
    const position = Math.min(end, start + carry.length - this.#carried);
    copyBytes(bytes, start, position, carry, this.#carried);
    this.#carried += position - start;
    if (this.#carried < carry.length) return position;
    const needed = this.#measure(carry, 0);
    if (needed > carry.length) {
      this.#carry = Buffer.allocUnsafe(needed);
      this.#carry.set(carry);
    } else {
      this.#carry = undefined;
      this.#carried = 0;
      this.#readFrame(carry, 0);
    }
    return position;
  }

  /** From a frame's header, how many bytes `#readFrame` needs together. */
  #measure(bytes: Buffer, offset: number): number {
    const length = readUint32(bytes, offset) >>> 8;
    const type = bytes[offset + 3] as number;
    if (!this.#hasSettings && type !== FrameType.SETTINGS) throw notHttp2(bytes, offset);
    if (length > this.#limits.maxFrameBytes) throw badSize(`a frame of ${length} bytes is over the advertised limit`);
    if (type > FrameType.CONTINUATION) return FRAME_HEADER_BYTES;
    if (type !== FrameType.DATA) return FRAME_HEADER_BYTES + length;
    return FRAME_HEADER_BYTES + ((bytes[offset + 4] as number) & Flag.PADDED && length > 0 ? 1 : 0);
  }

  #readFrame(bytes: Buffer, offset: number): void {
    const length = readUint32(bytes, offset) >>> 8;
    const type = bytes[offset + 3] as number;
    const flags = bytes[offset + 4] as number;
    const streamId = readUint32(bytes, offset + 5) & MAX_STREAM_ID;
    const start = offset + FRAME_HEADER_BYTES;
    if (this.#block !== undefined) {
      if (type !== FrameType.CONTINUATION || streamId !== this.#block.streamId) {
        throw protocolError('a header block is interrupted by another frame');
      }
      this.#continueBlock(this.#block, flags, bytes, start, start + length);
    } else if (type === FrameType.DATA) {
      this.#beginData(streamId, flags, length, readPadding(flags, bytes, start, length));
    } else if (type === FrameType.HEADERS) {
      this.#readHeaders(streamId, flags, bytes, start, length);
    } else {
      this.#readControlFrame(type, streamId, flags, bytes, start, length);
    }
  }

  #beginData(streamId: number, flags: number, length: number, padding: number): void {
    if (streamId === 0) throw protocolError('DATA has no stream');
    this.#dataLeft = length - padding;
    this.#skipLeft = Math.max(padding - 1, 0);
    this.#handler.onDataBegin(streamId, length, padding, (flags & Flag.END_STREAM) !== 0);
    if (this.#dataLeft === 0) this.#handler.onDataEnd();
  }

  #readHeaders(streamId: number, flags: number, bytes: Buffer, offset: number, length: number): void {
    if (streamId === 0) throw protocolError('HEADERS has no stream');
    const padding = readPadding(flags, bytes, offset, length);
    let start = padding > 0 ? offset + 1 : offset;
    const end = start + length - padding;
    if (flags & Flag.PRIORITY) {
      if (start + PRIORITY_BYTES > end) throw protocolError('HEADERS is too short for its priority');
      checkDependency(streamId, bytes, start);
      start += PRIORITY_BYTES;
    }
    const endsStream = (flags & Flag.END_STREAM) !== 0;
    if (flags & Flag.END_HEADERS) {
      this.#handler.onHeaderBlock(streamId, bytes, start, end, endsStream);
    } else {
      this.#block = { streamId, endsStream, fragments: [], size: 0, smallFragments: 0 };
      this.#continueBlock(this.#block, flags, bytes, start, end);
    }
  }

  #continueBlock(block: OpenBlock, flags: number, bytes: Buffer, start: number, end: number): void {
    const { maxHeaderBlockBytes, maxSmallContinuations } = this.#limits;
    const isLast = (flags & Flag.END_HEADERS) !== 0;
    block.size += end - start;
    if (!isLast && block.fragments.length > 0 && end - start < SMALL_CONTINUATION_BYTES) block.smallFragments++;
    if (block.size > maxHeaderBlockBytes) {
      throw abuse(`a header block is over ${maxHeaderBlockBytes} bytes (maxHeaderListBytes)`, 'header_block_too_large');
    }
    if (block.smallFragments > maxSmallContinuations) {
      throw abuse('a header block comes in too many small frames (maxSmallContinuations)', 'too_many_continuations');
    }
    block.fragments.push(Buffer.from(bytes.subarray(start, end)));
    if (!isLast) return;
    this.#block = undefined;
    this.#handler.onHeaderBlock(block.streamId, Buffer.concat(block.fragments), 0, block.size, block.endsStream);
  }

  #readControlFrame(type: number, streamId: number, flags: number, bytes: Buffer, start: number, length: number): void {
    const handler = this.#handler;
    switch (type) {
      case FrameType.WINDOW_UPDATE:
        checkShape('WINDOW_UPDATE', true, length === 4);
        handler.onWindowUpdate(streamId, readUint32(bytes, start) & 0x7fffffff);
        break;
      case FrameType.RST_STREAM:
        checkShape('RST_STREAM', streamId !== 0, length === 4);
        handler.onReset(streamId, readUint32(bytes, start));
        break;
      case FrameType.PING:
        checkShape('PING', streamId === 0, length === 8);
        handler.onPing(readUint32(bytes, start), readUint32(bytes, start + 4), (flags & Flag.ACK) !== 0);
        break;
      case FrameType.SETTINGS:
        checkShape('SETTINGS', streamId === 0, flags & Flag.ACK ? length === 0 : length % 6 === 0);
        this.#readSettings((flags & Flag.ACK) !== 0, bytes, start, length / 6);
        break;
      case FrameType.GOAWAY: {
        checkShape('GOAWAY', streamId === 0, length >= 8);
        const debugText = bytes.toString('utf8', start + 8, start + Math.min(length, 8 + MAX_DEBUG_BYTES));
        handler.onGoAway(readUint32(bytes, start) & MAX_STREAM_ID, readUint32(bytes, start + 4), debugText);
        break;
      }
      case FrameType.PRIORITY:
        checkShape('PRIORITY', streamId !== 0, length === PRIORITY_BYTES);
        checkDependency(streamId, bytes, start);
        handler.onIgnoredFrame();
        break;
      case FrameType.PUSH_PROMISE:
        throw protocolError('PUSH_PROMISE is not allowed');
      case FrameType.CONTINUATION:
        throw protocolError('CONTINUATION follows no unfinished header block');
      default:
        this.#skipLeft = length;
        handler.onIgnoredFrame();
    }
  }

  #readSettings(isAck: boolean, bytes: Buffer, start: number, count: number): void {
    if (isAck) {
      if (!this.#hasSettings) throw protocolError('the first SETTINGS is an acknowledgement');
      this.#handler.onSettingsAck();
      return;
    }
    if (count > MAX_SETTINGS) throw abuse(`SETTINGS has over ${MAX_SETTINGS} entries`, 'too_many_settings');
    this.#hasSettings = true;
    const entryAt = (at: number): [number, number] => [bytes.readUInt16BE(at), readUint32(bytes, at + 2)];
    this.#handler.onSettings(Array.from({ length: count }, (_, i) => entryAt(start + 6 * i)));
  }
}

/** The padding of a frame, counting the byte that gives its length. */
function readPadding(flags: number, bytes: Buffer, start: number, length: number): number {
  if (!(flags & Flag.PADDED)) return 0;
  if (length === 0 || (bytes[start] as number) >= length) throw protocolError('a frame has more padding than bytes');
  return (bytes[start] as number) + 1;
}

function checkShape(name: string, hasRightStream: boolean, hasRightLength: boolean): void {
  if (!hasRightStream) throw protocolError(`${name} has the wrong stream id`);
  if (!hasRightLength) throw badSize(`${name} has the wrong length`);
}

function checkDependency(streamId: number, bytes: Buffer, offset: number): void {
  if ((readUint32(bytes, offset) & MAX_STREAM_ID) === streamId) throw protocolError('a stream depends on itself');
}

function badSize(message: string): ConnectionError {
  return new ConnectionError(ErrorCode.FRAME_SIZE_ERROR, message);
}

function notHttp2(bytes: Buffer, offset: number): ConnectionError {
  const isHttp1 = bytes.toString('latin1', offset, offset + 5) === 'HTTP/';
  return protocolError(isHttp1 ? 'it speaks HTTP/1, and gRPC needs HTTP/2' : 'it does not begin with HTTP/2 SETTINGS');
}
