import type { Fields } from '@switchyard/protocol';
import { ConnectionError, ErrorCode } from './errors.js';
import { type FrameListener, FrameReader, FrameType, isStandard, type Treatment, unexpectedFrame } from './frames.js';
import { decodeFields } from './qpack.js';

export type Side = 'client' | 'server';

export interface MessageListener {
  onFields(fields: Fields, isTrailers: boolean): void;
  /** The memory may be reused once this returns. */
  onBody(bytes: Buffer): void;
  /** A block of headers is skipped, because its encoding alone is over the limit. */
  onOversized(length: number): void;
}

/** Reads the request or the response on one stream (RFC 9114, section 4.1), or throws a ConnectionError. */
export class MessageReader extends FrameReader {
  constructor(side: Side, maxHeaderBytes: number, listener: MessageListener) {
    super(new MessageRules(side, maxHeaderBytes, listener));
  }
}

class MessageRules implements FrameListener {
  readonly #side: Side;
  readonly #maxHeaderBytes: number;
  readonly #listener: MessageListener;
  #next: 'headers' | 'body' | 'nothing' = 'headers';

  constructor(side: Side, maxHeaderBytes: number, listener: MessageListener) {
    this.#side = side;
    this.#maxHeaderBytes = maxHeaderBytes;
    this.#listener = listener;
  }

  onFrameStart(type: number, length: number): Treatment {
    if (type === FrameType.DATA && this.#next === 'body') return 'pass';
    if (type === FrameType.HEADERS && this.#next !== 'nothing') {
      if (length <= this.#maxHeaderBytes) return 'gather';
      this.#next = 'body';
      this.#listener.onOversized(length);
      return 'skip';
    }
    if (!isStandard(type)) return 'skip';
    if (type === FrameType.PUSH_PROMISE && this.#side === 'client') {
      throw new ConnectionError(ErrorCode.H3_ID_ERROR, 'a push is promised, and none was allowed');
    }
    throw unexpectedFrame(type, `on a request's stream, where ${this.#next} should`);
  }

  onGathered(_type: number, payload: Buffer): void {
    const fields = decodeFields(payload);
    const isTrailers = this.#next === 'body';
    const isInterim = this.#side === 'client' && fields[0] === ':status' && fields[1]?.[0] === '1';
    if (isTrailers) this.#next = 'nothing';
    else if (!isInterim) this.#next = 'body';
    this.#listener.onFields(fields, isTrailers);
  }

  onPassed(piece: Buffer): void {
    this.#listener.onBody(piece);
  }
}
