import type {
  Capabilities,
  ClientStream,
  ClientStreamEvents,
  Codec,
  Metadata,
  Progress,
  ReadableBuffer,
  ServerStream,
  ServerStreamEvents,
  Status,
} from '@switchyard/core';
import type { Rule } from '../rules.js';
import type { Journal, Party } from './journal.js';

type BothStreams = ClientStream & ServerStream;
type BothEvents = ClientStreamEvents & ServerStreamEvents;

/** Stands between a stream and its user, on either side, and checks the order and number of its events. */
export class WatchedStream implements Party, BothStreams, BothEvents {
  isHandedOver = false;
  endedBy: string | undefined;

  #stream!: BothStreams;
  #events!: BothEvents;
  #demand = 0;
  #isWriterWaiting = false;
  #hasHeaders = false;
  #hasHalfClose = false;

  constructor(
    readonly label: string,
    readonly side: 'client' | 'server',
    private readonly journal: Journal,
    private readonly capabilities: Capabilities,
    private readonly open: Set<WatchedStream>,
  ) {
    open.add(this);
  }

  get accepted(): boolean {
    return this.#stream.accepted;
  }

  get bytesSent(): number {
    return this.#stream.bytesSent;
  }

  get bytesReceived(): number {
    return this.#stream.bytesReceived;
  }

  wrap(stream: ClientStream | ServerStream): this {
    this.#stream = stream as BothStreams;
    return this;
  }

  handOver(events: ClientStreamEvents | ServerStreamEvents): this {
    this.#events = events as BothEvents;
    this.isHandedOver = true;
    return this;
  }

  request(count: number): void {
    this.#demand += count;
    this.journal.call(this, 'request', () => this.#stream.request(count));
  }

  write(message: unknown, codec: Codec, compress: boolean): boolean {
    const hasRoom = this.journal.call(this, 'write', () => this.#stream.write(message, codec, compress));
    if (!hasRoom) this.#isWriterWaiting = true;
    return hasRoom;
  }

  cancel(status: Status): void {
    this.journal.call(this, 'cancel', () => this.#stream.cancel(status));
  }

  whenStarted(callback: () => void): boolean {
    return this.#stream.whenStarted?.(callback) === true;
  }

  halfClose(): void {
    this.journal.call(this, 'halfClose', () => this.#stream.halfClose());
  }

  sendHeaders(headers: Metadata, compression?: string): void {
    this.journal.call(this, 'sendHeaders', () => this.#stream.sendHeaders(headers, compression));
  }

  close(status: Status): void {
    this.journal.call(this, 'close', () => this.#stream.close(status));
  }

  onHeaders(headers: Metadata): void {
    this.journal.fire(this, 'onHeaders', () => {
      this.#require(!this.#hasHeaders, 'order', 'headers once', 'got them twice');
      this.#hasHeaders = true;
      this.#events.onHeaders(headers);
    });
  }

  onMessage(buffer: ReadableBuffer, wasCompressed: boolean): void {
    this.journal.fire(this, 'onMessage', () => {
      this.#checkMessage();
      this.#events.onMessage(buffer, wasCompressed);
    });
  }

  onObject(message: unknown, codec: Codec, size?: number): void {
    this.journal.fire(this, 'onObject', () => {
      this.#checkMessage();
      this.#require(this.capabilities.objects, 'capabilities', 'bytes, as `objects` is not declared', 'got an object');
      this.#events.onObject(message, codec, size);
    });
  }

  onWritable(): void {
    this.journal.fire(this, 'onWritable', () => {
      this.#require(this.#isWriterWaiting, 'backpressure', 'onWritable only after write gave false', 'fired it');
      this.#isWriterWaiting = false;
      this.#events.onWritable();
    });
  }

  onWriteClosed(): void {
    this.journal.fire(this, 'onWriteClosed', () => this.#events.onWriteClosed());
  }

  onHalfClose(): void {
    this.journal.fire(this, 'onHalfClose', () => {
      this.#require(!this.#hasHalfClose, 'order', 'one half-close', 'got two');
      this.#hasHalfClose = true;
      this.#events.onHalfClose();
    });
  }

  onClose(status: Status, progress?: Progress): void {
    this.journal.fire(this, 'onClose', () => {
      this.endedBy = 'onClose';
      this.open.delete(this);
      this.#events.onClose(status, progress as Progress);
    });
  }

  #checkMessage(): void {
    this.#require(this.#demand-- > 0, 'demand', 'no message beyond those requested', 'got one more');
    this.#require(!this.#hasHalfClose, 'order', 'no message after the half-close', 'got one');
    this.#require(this.side === 'server' || this.#hasHeaders, 'order', 'headers before a message', 'got none');
  }

  #require(holds: boolean | undefined, rule: Rule, expected: string, actual: string): void {
    if (!holds) this.journal.broke(rule, expected, `${this.label} ${actual}`);
  }
}
