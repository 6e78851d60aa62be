import type { Fields, HeaderLimits, OnSent } from '@switchyard/protocol';
import { ErrorCode } from './h3/errors.js';
import { FrameType, frameHeader } from './h3/frames.js';
import { type MessageListener, MessageReader, type Side } from './h3/message-reader.js';
import { QuicStream, type StreamListener } from './quic/stream.js';
import type { Session } from './session.js';

const EMPTY_DATA = Buffer.of(FrameType.DATA, 0);
/** STOP_SENDING may leave a stream in quiche for good, so a peer is first given this much room to stop by itself. */
const MAX_DISCARDED_BYTES = 256 * 1024;

/** The stream of one request and its response, on either side. */
export abstract class Request implements StreamListener, MessageListener {
  readonly stream: QuicStream;
  protected readonly session: Session;
  /** Whether what arrives is dropped. */
  protected isDiscarding = false;

  readonly #reader: MessageReader;
  #discardedBytes = 0;

  constructor(side: Side, session: Session) {
    this.session = session;
    this.stream = new QuicStream(session.link, this);
    this.#reader = new MessageReader(side, session.maxHeaderBytes, this);
  }

  abstract onFields(fields: Fields, isTrailers: boolean): void;
  abstract onBody(bytes: Buffer): void;
  abstract onOversized(length: number): void;
  abstract onReset(code: number | undefined): void;
  /** The peer's message is whole, and was not being dropped. */
  protected abstract onMessageEnd(): void;

  get headerLimits(): HeaderLimits {
    return this.session.headerLimits;
  }

  pause(): void {
    if (!this.isDiscarding) this.stream.pause();
  }

  resume(): void {
    this.stream.resume();
  }

  write(bytes: Buffer, onSent?: OnSent): void {
    this.stream.write(frameHeader(FrameType.DATA, bytes.length));
    this.stream.write(bytes, onSent);
  }

  onBytes(bytes: Buffer, size: number): void {
    if (!this.isDiscarding) {
      this.#reader.push(bytes, size);
      return;
    }
    this.#discardedBytes += size;
    if (this.#discardedBytes > MAX_DISCARDED_BYTES) this.stream.stopReading(ErrorCode.H3_NO_ERROR);
  }

  onFinished(): void {
    if (this.isDiscarding) return;
    this.#reader.end();
    this.onMessageEnd();
  }

  protected endOutput(): void {
    this.stream.end(EMPTY_DATA);
  }

  protected discardInput(): void {
    this.isDiscarding = true;
    this.stream.resume();
  }

  /** Breaks off both directions. */
  protected abort(code: number): void {
    this.isDiscarding = true;
    this.stream.stopReading(code);
    this.stream.reset(code);
  }
}
