import { ConnectionError, ErrorCode } from './errors.js';
import { encodeVarints, VarintReader, varintSize, writeVarint } from './varint.js';

/** RFC 9114, section 7.2, and two extensions for the control stream, which other implementations skip. */
export const FrameType = {
  DATA: 0x00,
  HEADERS: 0x01,
  CANCEL_PUSH: 0x03,
  SETTINGS: 0x04,
  PUSH_PROMISE: 0x05,
  GOAWAY: 0x07,
  MAX_PUSH_ID: 0x0d,
  /** Why the next GOAWAY is sent, as HTTP/2's debug data would say. */
  HINT: 0x2e5759a0,
  /** The ID of a cancelled request. It stands in for STOP_SENDING, which quiche does not send again if it is lost. */
  CANCEL: 0x2e5759a1,
} as const;

/** Whether HTTP/3 defines or forbids the type. A frame of any other type may stand anywhere. */
export function isStandard(type: number): boolean {
  return type <= 0x09 || type === FrameType.MAX_PUSH_ID;
}

export function unexpectedFrame(type: number, place: string): ConnectionError {
  return new ConnectionError(ErrorCode.H3_FRAME_UNEXPECTED, `a frame of type ${type} comes ${place}`);
}

export function frameHeader(type: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(varintSize(type) + varintSize(length));
  writeVarint(bytes, writeVarint(bytes, 0, type), length);
  return bytes;
}

export function frame(type: number, payload: Uint8Array): Buffer {
  return Buffer.concat([encodeVarints(type, payload.length), payload]);
}

/** What becomes of a frame's payload. */
export type Treatment = 'gather' | 'pass' | 'skip';

/** The memory of a payload may be reused once the method that is given it returns. */
export interface FrameListener {
  /** A frame begins. Its length must be checked before it is gathered. */
  onFrameStart(type: number, length: number): Treatment;
  onGathered(type: number, payload: Buffer): void;
  onPassed(piece: Buffer): void;
}

/** Cuts one stream into frames. */
export class FrameReader {
  readonly #listener: FrameListener;
  readonly #varint = new VarintReader();
  #state: 'type' | 'length' | Treatment = 'type';
  #type = 0;
  #missing = 0;
  #gathered: Buffer | undefined;

  constructor(listener: FrameListener) {
    this.#listener = listener;
  }

  push(bytes: Buffer, end = bytes.length): void {
    let position = 0;
    while (position < end) {
      if (this.#state !== 'type' && this.#state !== 'length') {
        position = this.#readPayload(bytes, position, end);
      } else if (!this.#varint.push(bytes[position++] as number)) {
        // The rest of the integer follows.
      } else if (this.#state === 'type') {
        this.#type = this.#varint.value;
        this.#state = 'length';
      } else {
        this.#missing = this.#varint.value;
        this.#state = this.#listener.onFrameStart(this.#type, this.#missing);
        if (this.#missing === 0) this.#readPayload(bytes, position, position);
      }
    }
  }

  /** The stream has ended cleanly. */
  end(): void {
    if (this.#state === 'type' && !this.#varint.isInside) return;
    throw new ConnectionError(ErrorCode.H3_FRAME_ERROR, 'a stream ends inside a frame');
  }

  #readPayload(bytes: Buffer, start: number, end: number): number {
    const treatment = this.#state;
    const missing = this.#missing;
    const position = Math.min(end, start + missing);
    this.#missing -= position - start;
    if (this.#missing === 0) this.#state = 'type';
    if (treatment === 'pass' && position > start) this.#listener.onPassed(bytes.subarray(start, position));
    if (treatment === 'gather') this.#gather(bytes.subarray(start, position), missing);
    return position;
  }

  #gather(piece: Buffer, missing: number): void {
    let payload = piece;
    if (this.#gathered !== undefined || piece.length < missing) {
      payload = this.#gathered ?? Buffer.allocUnsafe(missing);
      payload.set(piece, payload.length - missing);
      this.#gathered = piece.length < missing ? payload : undefined;
    }
    if (piece.length === missing) this.#listener.onGathered(this.#type, payload);
  }
}
