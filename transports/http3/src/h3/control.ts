// The streams that run one way: RFC 9114, section 6.2.
import { ConnectionError, ErrorCode } from './errors.js';
import {
  type FrameListener,
  FrameReader,
  FrameType,
  frame,
  isStandard,
  type Treatment,
  unexpectedFrame,
} from './frames.js';
import type { Side } from './message-reader.js';
import { checkEncoderStream, decoderStreamChecker } from './qpack.js';
import { decodeVarints, encodeVarints, VarintReader } from './varint.js';

const StreamType = { CONTROL: 0, PUSH: 1, ENCODER: 2, DECODER: 3 } as const;
const MAX_FIELD_SECTION_SIZE = 0x06;
const HTTP2_SETTINGS = [0x00, 0x02, 0x03, 0x04, 0x05];
const MAX_CONTROL_FRAME_BYTES = 4096;
const MAX_HINT_LENGTH = 100;

/** What this side's control stream begins with. QPACK's settings keep their defaults, which forbid a dynamic table. */
export function controlPreface(maxHeaderBytes: number): Buffer {
  const settings = frame(FrameType.SETTINGS, encodeVarints(MAX_FIELD_SECTION_SIZE, maxHeaderBytes));
  return Buffer.concat([encodeVarints(StreamType.CONTROL), settings]);
}

export function goAwayFrames(firstRefusedId: number, hint = ''): Buffer {
  const goAway = frame(FrameType.GOAWAY, encodeVarints(firstRefusedId));
  if (hint === '') return goAway;
  return Buffer.concat([frame(FrameType.HINT, Buffer.from(hint.slice(0, MAX_HINT_LENGTH))), goAway]);
}

export function cancelFrame(id: number): Buffer {
  return frame(FrameType.CANCEL, encodeVarints(id));
}

export interface ControlListener {
  onSettings(maxHeaderBytes: number): void;
  /** On a client. A client's own GOAWAY is about pushes, and so means nothing here. */
  onGoAway?(firstRefusedId: number, hint: string | undefined): void;
  /** On a server. */
  onCancel?(id: number): void;
}

/** Both methods may throw a ConnectionError. */
export interface OneWayReader {
  push(bytes: Buffer): void;
  /** The stream has ended, or was reset. */
  end(): void;
}

/** Reads all the one-way streams of one peer. */
export class ControlReader implements FrameListener {
  readonly #side: Side;
  readonly #listener: ControlListener;
  readonly #criticalTypes = new Set<number>();
  #hasSettings = false;
  #goAwayId = Number.POSITIVE_INFINITY;
  #maxPushId = 0;
  #hint: string | undefined;

  constructor(side: Side, listener: ControlListener) {
    this.#side = side;
    this.#listener = listener;
  }

  openStream(): OneWayReader {
    const type = new VarintReader();
    let hasType = false;
    let read: ((bytes: Buffer) => void) | undefined;
    return {
      push: (bytes) => {
        let position = 0;
        while (!hasType && position < bytes.length) {
          hasType = type.push(bytes[position++] as number);
          if (hasType) read = this.#readerFor(type.value);
        }
        read?.(bytes.subarray(position));
      },
      end: () => {
        if (read === undefined) return;
        throw new ConnectionError(ErrorCode.H3_CLOSED_CRITICAL_STREAM, `the stream of type ${type.value} has ended`);
      },
    };
  }

  onFrameStart(type: number, length: number): Treatment {
    if (!this.#hasSettings && type !== FrameType.SETTINGS) {
      throw new ConnectionError(ErrorCode.H3_MISSING_SETTINGS, 'the control stream does not begin with SETTINGS');
    }
    const isSmall = length <= MAX_CONTROL_FRAME_BYTES;
    if (!isStandard(type)) return isSmall && (type === FrameType.HINT || type === FrameType.CANCEL) ? 'gather' : 'skip';
    if (!this.#mayReceive(type)) throw unexpectedFrame(type, 'on the control stream');
    if (isSmall) return 'gather';
    throw new ConnectionError(ErrorCode.H3_EXCESSIVE_LOAD, `a control frame is over ${MAX_CONTROL_FRAME_BYTES} bytes`);
  }

  onGathered(type: number, payload: Buffer): void {
    if (type === FrameType.HINT) {
      this.#hint = payload.toString('utf8', 0, MAX_HINT_LENGTH);
      return;
    }
    const values = decodeVarints(payload);
    const isWhole = type === FrameType.SETTINGS ? (values?.length ?? 1) % 2 === 0 : values?.length === 1;
    if (values === undefined || !isWhole) {
      throw new ConnectionError(ErrorCode.H3_FRAME_ERROR, `a frame of type ${type} has the wrong length`);
    }
    const id = values[0] as number;
    if (type === FrameType.SETTINGS) this.#readSettings(values);
    else if (type === FrameType.GOAWAY) this.#readGoAway(id);
    else if (type === FrameType.CANCEL) this.#listener.onCancel?.(id);
    else if (type === FrameType.MAX_PUSH_ID && id >= this.#maxPushId) this.#maxPushId = id;
    else throw new ConnectionError(ErrorCode.H3_ID_ERROR, `a frame of type ${type} has a wrong push ID`);
  }

  onPassed(): void {}

  /** Gives nothing for a stream of an unknown type, which is dropped. */
  #readerFor(type: number): ((bytes: Buffer) => void) | undefined {
    if (type > StreamType.DECODER) return undefined;
    if (type === StreamType.PUSH && this.#side === 'client') {
      throw new ConnectionError(ErrorCode.H3_ID_ERROR, 'a push begins, and none was allowed');
    }
    if (type === StreamType.PUSH || this.#criticalTypes.has(type)) {
      throw new ConnectionError(ErrorCode.H3_STREAM_CREATION_ERROR, `there is one stream of type ${type} too many`);
    }
    this.#criticalTypes.add(type);
    if (type !== StreamType.CONTROL) return type === StreamType.ENCODER ? checkEncoderStream : decoderStreamChecker();
    const frames = new FrameReader(this);
    return (bytes) => frames.push(bytes);
  }

  #mayReceive(type: number): boolean {
    if (type === FrameType.SETTINGS) return !this.#hasSettings;
    if (type === FrameType.MAX_PUSH_ID) return this.#side === 'server';
    return type === FrameType.GOAWAY || type === FrameType.CANCEL_PUSH;
  }

  #readSettings(values: readonly number[]): void {
    const settings = new Map<number, number>();
    for (let i = 0; i < values.length; i += 2) {
      const id = values[i] as number;
      // Two large IDs may differ only in what rounding has lost.
      if ((settings.has(id) && Number.isSafeInteger(id)) || HTTP2_SETTINGS.includes(id)) {
        throw new ConnectionError(ErrorCode.H3_SETTINGS_ERROR, `the setting ${id} is repeated, or is HTTP/2's`);
      }
      settings.set(id, values[i + 1] as number);
    }
    this.#hasSettings = true;
    this.#listener.onSettings(settings.get(MAX_FIELD_SECTION_SIZE) ?? Number.POSITIVE_INFINITY);
  }

  #readGoAway(id: number): void {
    if (id > this.#goAwayId || (this.#side === 'client' && id % 4 !== 0)) {
      throw new ConnectionError(ErrorCode.H3_ID_ERROR, `GOAWAY has the ID ${id}, which has grown or is no request's`);
    }
    this.#goAwayId = id;
    this.#listener.onGoAway?.(id, this.#hint);
  }
}
