import type { ServerHttp2Stream } from 'node:http2';
import {
  type BaseConnection,
  BaseStream,
  type CallHead,
  Code,
  type Codec,
  checkSendSize,
  encodeMessage,
  type Limits,
  type Metadata,
  type Status,
} from '@switchyard/core';
import { defer, MESSAGE_OVERHEAD, NO_BYTES } from '@switchyard/core/runtime';
import type { Compressor, Compressors } from '../grpc/compression.js';
import { Deframer } from '../grpc/deframer.js';
import type { MemoryAccount } from '../grpc/memory-account.js';
import { PREFIX_BYTES, writePrefix } from '../grpc/message-prefix.js';
import { ErrorCode } from '../h2/protocol.js';
import type { Responder } from './responder.js';

const SERVER_CLOSED: Status = { code: Code.UNAVAILABLE, message: 'the server has closed' };

/** One call on a stream of node:http2. Node does the flow control: pausing its stream withholds the window. */
export class MountedStream extends BaseStream {
  readonly #responder: Responder;
  readonly #deframer: Deframer;
  readonly #compressors: Compressors;
  readonly #accepted: readonly string[];
  #raw: ServerHttp2Stream | undefined;
  #compressor: Compressor | undefined;
  #hasInputEnded = false;
  #hasStatus = false;

  constructor(responder: Responder, head: CallHead, limits: Limits, account: MemoryAccount, compressors: Compressors) {
    super(limits);
    this.#responder = responder;
    this.#compressors = compressors;
    this.#accepted = head.acceptedCompressions ?? [];
    this.#deframer = new Deframer(this, account, compressors);
    this.#deframer.encoding = head.compression;
    responder.contentSubtype = head.contentSubtype;
  }

  /** Starts reading, once the server has taken the call. */
  watch(raw: ServerHttp2Stream, connection: BaseConnection): void {
    this.#raw = raw;
    raw.on('data', (chunk: Buffer) => {
      connection.heard();
      if (this.isReading) this.#deframer.push(chunk, 0, chunk.length);
      this.#pace();
    });
    raw.on('end', () => {
      // Node also ends the input of a stream that was reset, which is no half-close.
      this.#hasInputEnded = !this.#responder.isGone;
      this.#pace();
    });
    // Node also reports this side's own reset, from inside it, and that call's status must stand.
    raw.on('aborted', () => defer(() => this.receiveCancel()));
    raw.on('close', () => (this.#responder.isComplete ? this.flushed() : this.receiveCancel()));
    this.#pace();
  }

  override request(count: number): void {
    super.request(count);
    this.#deframer.resume();
    this.#pace();
  }

  protected override get hasUnsentOutput(): boolean {
    return true;
  }

  protected override consumed(): void {
    this.#deframer.messageRead();
  }

  protected transmitHeaders(headers: Metadata, compression: string | undefined): void {
    this.#compressor = this.#compressors.forResponse(compression, this.#accepted);
    this.#responder.sendHeaders(headers, this.#compressor?.name);
  }

  protected transmitMessage(message: unknown, codec: Codec, compress: boolean): number {
    const framed = frame(message, codec, this.limits, compress ? this.#compressor : undefined);
    const size = framed.length - PREFIX_BYTES;
    this.#responder.write(framed, () => this.receiveCredit(size + MESSAGE_OVERHEAD));
    return size;
  }

  protected transmitStatus(status: Status): void {
    this.#responder.sendStatus(status);
    this.#hasStatus = true;
  }

  protected transmitCancel(): void {
    this.#responder.reset(ErrorCode.CANCEL);
  }

  protected transmitHead(): void {}
  protected transmitHalfClose(): void {}
  protected transmitCredit(): void {}

  /** If the server is closing, the session cannot be cut as other transports' links are, so the client is told. */
  protected dispose(): void {
    const responder = this.#responder;
    this.#deframer.dispose();
    // Node keeps a stream until its input has been read.
    this.#raw?.resume();
    if (responder.isComplete) return;
    if (this.#hasStatus || responder.hasQueuedMessages) responder.reset(ErrorCode.CANCEL);
    else responder.sendStatus(SERVER_CLOSED);
  }

  #pace(): void {
    if (this.isReading && this.#deframer.backlogBytes > 0) this.#raw?.pause();
    else if (!this.#hasInputEnded) this.#raw?.resume();
    else if (!this.#deframer.isInsideMessage) this.receiveHalfClose();
    else this.fail({ code: Code.INTERNAL, message: 'the request ended inside a message' });
  }
}

/** Node keeps the bytes until they have left, so each message has memory of its own. */
function frame(message: unknown, codec: Codec, limits: Limits, compressor: Compressor | undefined): Buffer {
  const sink = {
    bytes: NO_BYTES,
    offset: PREFIX_BYTES,
    reserve(size: number): void {
      checkSendSize(size, limits);
      sink.bytes = Buffer.allocUnsafe(PREFIX_BYTES + size);
    },
  };
  encodeMessage(codec, message, sink);
  const packed = compressor?.compress(sink.bytes.subarray(PREFIX_BYTES));
  const framed = packed === undefined ? sink.bytes : Buffer.concat([Buffer.alloc(PREFIX_BYTES), packed]);
  writePrefix(framed, 0, packed !== undefined, framed.length - PREFIX_BYTES);
  return framed;
}
