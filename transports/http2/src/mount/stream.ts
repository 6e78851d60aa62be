import type { ServerHttp2Stream } from 'node:http2';
import {
  type BaseConnection,
  BaseStream,
  type BufferPool,
  type CallHead,
  Code,
  type Codec,
  type Limits,
  type Metadata,
  type Status,
} from '@switchyard/core';
import { defer, encodeAlone, MESSAGE_OVERHEAD, toStatus } from '@switchyard/core/internal';
import type { Algorithm, Compressors } from '../grpc/compression.js';
import { Deframer } from '../grpc/deframer.js';
import { PREFIX_BYTES, writePrefix } from '../grpc/message-prefix.js';
import { Packer, type PackerOwner } from '../grpc/packer.js';
import { ErrorCode } from '../h2/protocol.js';
import type { Responder } from './responder.js';

const SERVER_CLOSED: Status = { code: Code.UNAVAILABLE, message: 'the server has closed' };

/** One call on a stream of node:http2. Node does the flow control: pausing its stream withholds the window. */
export class MountedStream extends BaseStream implements PackerOwner {
  readonly #responder: Responder;
  readonly #deframer: Deframer;
  readonly #compressors: Compressors;
  readonly #accepted: readonly string[];
  #raw: ServerHttp2Stream | undefined;
  #algorithm: Algorithm | undefined;
  #packer: Packer | undefined;
  /** A status that waits for messages to be compressed. */
  #heldStatus: Status | undefined;
  #hasInputEnded = false;
  #hasStatus = false;

  constructor(responder: Responder, head: CallHead, limits: Limits, pool: BufferPool, compressors: Compressors) {
    super(limits);
    this.#responder = responder;
    this.#compressors = compressors;
    this.#accepted = head.acceptedCompressions ?? [];
    this.#deframer = new Deframer(this, pool, compressors);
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

  override resumeInput(): void {
    super.resumeInput();
    this.#deframer.resume();
    this.#pace();
  }

  sendPacked(bytes: Uint8Array, isCompressed: boolean, chargedSize: number): void {
    this.#send(Buffer.concat([Buffer.alloc(PREFIX_BYTES), bytes]), isCompressed, chargedSize);
  }

  onPackerDrained(): void {
    const status = this.#heldStatus;
    if (status === undefined) return;
    try {
      this.#responder.sendStatus(status);
    } catch (error) {
      this.#responder.sendStatus(toStatus(error, Code.INTERNAL, 'the trailers could not be sent'));
    }
  }

  protected override get hasUnsentOutput(): boolean {
    return true;
  }

  protected override consumed(): void {}

  protected transmitHeaders(headers: Metadata, compression: string | undefined): void {
    this.#algorithm = this.#compressors.forResponse(compression, this.#accepted);
    this.#responder.sendHeaders(headers, this.#algorithm?.name);
  }

  protected transmitMessage(message: unknown, codec: Codec, compress: boolean): number {
    const algorithm = compress ? this.#algorithm : undefined;
    if (algorithm !== undefined || this.#packer?.isBusy) {
      this.#packer ??= new Packer(this);
      return this.#packer.send(this.encode(message, codec), algorithm);
    }
    const framed = encodeAlone(codec, message, this.limits, PREFIX_BYTES);
    const size = framed.length - PREFIX_BYTES;
    this.#send(framed, false, size);
    return size;
  }

  protected transmitStatus(status: Status): void {
    if (this.#packer?.isBusy) this.#heldStatus = status;
    else this.#responder.sendStatus(status);
    this.#hasStatus = true;
  }

  protected transmitCancel({ code }: Status): void {
    this.#responder.reset(code === Code.RESOURCE_EXHAUSTED ? ErrorCode.ENHANCE_YOUR_CALM : ErrorCode.CANCEL);
  }

  protected transmitHead(): void {}
  protected transmitHalfClose(): void {}
  protected transmitCredit(): void {}

  /** If the server is closing, the session cannot be cut as other transports' links are, so the client is told. */
  protected dispose(): void {
    const responder = this.#responder;
    this.#deframer.dispose();
    this.#packer?.clear();
    // Node keeps a stream until its input has been read.
    this.#raw?.resume();
    if (responder.isComplete) return;
    if (this.#hasStatus || responder.hasQueuedMessages) responder.reset(ErrorCode.CANCEL);
    else responder.sendStatus(SERVER_CLOSED);
  }

  #send(framed: Buffer, isCompressed: boolean, chargedSize: number): void {
    const holding = this.memoryHolding;
    writePrefix(framed, 0, isCompressed, framed.length - PREFIX_BYTES);
    holding.addUnsent(framed.length);
    this.#responder.write(framed, (bytes, isWhole) => {
      holding.addUnsent(-bytes);
      if (isWhole) this.receiveCredit(chargedSize + MESSAGE_OVERHEAD);
    });
  }

  #mustWait(): boolean {
    if (this.#deframer.isBusy) return true;
    return !this.#hasInputEnded && this.memoryAccount.isTight && this.#deframer.admitNext() === undefined;
  }

  #pace(): void {
    if (this.isReading && this.#mustWait()) this.#raw?.pause();
    else if (!this.#hasInputEnded) this.#raw?.resume();
    else if (!this.#deframer.isInsideMessage) this.receiveHalfClose();
    else this.fail({ code: Code.INTERNAL, message: 'the request ended inside a message' });
  }
}
