import {
  type BaseConnection,
  type BufferPool,
  type CallHead,
  Code,
  type Codec,
  type Limits,
  Metadata,
  type Status,
} from '@switchyard/core';
import { allocate, type Bytes, toStatus } from '@switchyard/core/internal';
import type { Translator } from './dialect.js';
import type { Exchange, OnSent } from './exchange.js';
import { ByteQueue } from './messages/byte-queue.js';
import type { Compressors } from './messages/compression.js';
import { TRUNCATED_MESSAGE } from './messages/framed-stream.js';
import { PREFIX_BYTES, writePrefix } from './messages/message-prefix.js';
import { PassingStream } from './passing-stream.js';

/** What the calls of one server share. */
export interface ExchangeSettings {
  readonly limits: Limits;
  readonly pool: BufferPool;
  readonly compressors: Compressors;
}

const SERVER_CLOSED: Status = { code: Code.UNAVAILABLE, message: 'the server has closed' };

/** The server's side of one call, in any dialect. The exchange does the flow control: a pause holds the client back. */
export class ExchangeStream extends PassingStream {
  /** @internal */
  readonly unreadableCode: Code;

  readonly #exchange: Exchange;
  readonly #translator: Translator;
  readonly #compressors: Compressors;
  readonly #pool: BufferPool;
  readonly #acceptedCompressions: readonly string[] | undefined;
  #input: 'unwatched' | 'arriving' | 'ended' = 'unwatched';
  #output: 'none' | 'headers' | 'status' = 'none';
  /** A status that waits for messages to be compressed. */
  #heldStatus: Status | undefined;
  /** A message whose size is not known yet. */
  #gathered: ByteQueue | undefined;

  constructor(exchange: Exchange, translator: Translator, head: CallHead, settings: ExchangeSettings) {
    super(settings.limits, settings.pool, settings.compressors);
    this.unreadableCode = head.terms?.unreadableCode ?? Code.INTERNAL;
    this.#exchange = exchange;
    this.#translator = translator;
    this.#compressors = settings.compressors;
    this.#pool = settings.pool;
    this.#acceptedCompressions = head.acceptedCompressions;
    this.deframer.encoding = head.compression;
  }

  /** Starts reading, once the server has taken the call. */
  watch(connection: BaseConnection): void {
    this.#input = 'arriving';
    this.#translator.listen({
      onData: (bytes) => {
        connection.heard();
        if (this.isReading) this.deframer.push(bytes, 0, bytes.length);
        this.#pace();
      },
      onUnsizedData: (bytes) => {
        connection.heard();
        this.#gather(bytes);
      },
      onDefect: (status) => this.fail(status),
      onEnd: () => {
        this.#pushGathered();
        this.#input = 'ended';
        this.#pace();
      },
      onClose: (isComplete) => (isComplete ? this.flushed() : this.receiveCancel()),
    });
    this.#pace();
  }

  override resumeInput(): void {
    super.resumeInput();
    this.deframer.resume();
    this.#pace();
  }

  onPackerDrained(): void {
    const status = this.#heldStatus;
    if (status === undefined) return;
    try {
      this.#translator.sendStatus(status);
    } catch (error) {
      this.#translator.sendStatus(toStatus(error, Code.INTERNAL, 'the trailers could not be sent'));
    }
  }

  protected override get hasUnsentOutput(): boolean {
    return true;
  }

  protected transmitHeaders(headers: Metadata, compression: string | undefined): void {
    this.algorithm = this.#compressors.forResponse(compression, this.#acceptedCompressions);
    this.#translator.sendHeaders(headers, this.algorithm?.name);
    this.#output = 'headers';
  }

  protected override transmitMessage(message: unknown, codec: Codec, compress: boolean): number {
    if (this.#output === 'none') this.sendHeaders(new Metadata());
    return super.transmitMessage(message, codec, compress);
  }

  protected passOn(prefixed: Bytes, onSent: OnSent): void {
    this.#translator.sendMessage(prefixed, onSent);
  }

  protected transmitStatus(status: Status): void {
    if (this.isCompressing) this.#heldStatus = status;
    else this.#translator.sendStatus(status);
    this.#output = 'status';
  }

  protected transmitCancel({ code }: Status): void {
    this.#exchange.reset(code === Code.RESOURCE_EXHAUSTED ? 'overloaded' : 'cancelled');
  }

  protected transmitHead(): void {}
  protected transmitHalfClose(): void {}

  /** If the server is closing, a host's connection cannot be cut as a transport's own is, so the client is told. */
  protected dispose(): void {
    const exchange = this.#exchange;
    this.deframer.dispose();
    this.#gathered?.clear();
    this.stopCompressing();
    // A host may keep an exchange until its request has been read.
    if (this.#input !== 'unwatched') exchange.resume();
    if (exchange.isComplete) return;
    if (this.#output === 'status' || exchange.hasQueuedBody) exchange.reset('cancelled');
    else this.#translator.sendStatus(SERVER_CLOSED);
  }

  #gather(bytes: Bytes): void {
    if (!this.admitSize((this.#gathered?.length ?? 0) + bytes.length)) return;
    this.#gathered ??= new ByteQueue(this.#pool, (count) => this.memoryHolding.addUnread(count));
    this.#gathered.append(bytes, 0, bytes.length);
  }

  #pushGathered(): void {
    const gathered = this.#gathered;
    if (gathered === undefined || !this.isReading) return;
    this.#gathered = undefined;
    const prefix = allocate(PREFIX_BYTES);
    writePrefix(prefix, 0, this.deframer.encoding !== undefined, gathered.length);
    this.deframer.push(prefix, 0, PREFIX_BYTES);
    while (gathered.length > 0 && this.isReading) {
      const { lease, start, end } = gathered.first;
      this.deframer.push(lease.bytes, start, end);
      gathered.consume(end - start);
    }
    gathered.clear();
  }

  #mustWait(): boolean {
    if (this.deframer.isBusy) return true;
    return this.#input !== 'ended' && this.memoryAccount.isTight && this.deframer.admitNext() === undefined;
  }

  #pace(): void {
    if (this.#input === 'unwatched') return;
    if (this.isReading && this.#mustWait()) this.#exchange.pause();
    else if (this.#input === 'arriving') this.#exchange.resume();
    else if (this.deframer.isInsideMessage) this.fail({ ...TRUNCATED_MESSAGE, code: this.unreadableCode });
    else this.receiveHalfClose();
  }
}
