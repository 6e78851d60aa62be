import {
  type CallHead,
  type ClientStream,
  type ClientStreamEvents,
  type Code,
  type Codec,
  codeName,
  Metadata,
  type Progress,
  type ReadableBuffer,
  type ServerStream,
  type ServerStreamEvents,
  type Status,
  type Stream,
} from '@switchyard/core';
import { check, hasCode, same, showStatus } from './expect.js';
import { type Note, payload, richCodec } from './notes.js';
import { streaming, type Trial } from './trial.js';

/** More than this many unread 1 KiB messages count as no backpressure at all. */
const MAX_UNREAD_KIB = 10_240;

/** One side of a call at the level of the contract: it records what arrives, and waits for it. */
abstract class End<S extends Stream> {
  stream!: S;
  codec: Codec<Note> = richCodec;
  readonly messages: Buffer[] = [];
  /** How each message travelled. */
  readonly forms: ('object' | 'bytes' | 'compressed')[] = [];
  status: Status | undefined;
  isBlocked = false;
  /** Set this to be given the buffers undecoded and unreleased. */
  buffers: ReadableBuffer[] | undefined;
  /** Runs inside each event, after it has been recorded. */
  during: { message?(payload: Buffer): void; halfClose?(): void; close?(): void } = {};

  constructor(
    protected readonly t: Trial,
    readonly name: string,
  ) {}

  send(bytes: Buffer, compress = false): boolean {
    this.isBlocked = !this.stream.write({ payload: bytes }, this.codec, compress);
    return !this.isBlocked;
  }

  sendAll(all: readonly Buffer[]): void {
    for (const bytes of all) this.send(bytes);
  }

  /** Writes numbered 1 KiB messages for as long as there is room, even after a full `barrier`. Returns them. */
  async fill(barrier: () => Promise<void>): Promise<Buffer[]> {
    const sent: Buffer[] = [];
    while (!this.isBlocked) {
      do {
        check(sent.length < MAX_UNREAD_KIB, `${this.name} to be held back`, `it wrote ${sent.length} unread KiB`);
        sent.push(payload(1024, sent.length));
      } while (this.send(sent.at(-1) as Buffer));
      await barrier();
    }
    return sent;
  }

  async receivesCount(count: number): Promise<void> {
    const expected = `${this.name} to receive ${count} messages`;
    const actual = (): string => `it received ${this.messages.length}${this.#ending}`;
    await this.t.until(expected, () => this.messages.length >= count || this.status, actual);
    check(this.messages.length >= count, expected, actual());
  }

  /** Waits until these, and no others, are all that has arrived. */
  async receives(expected: readonly Buffer[]): Promise<void> {
    await this.receivesCount(expected.length);
    same(this.messages, expected, `the messages that ${this.name} received`);
  }

  async ends(code?: Code): Promise<Status> {
    await this.t.until(`${this.name} to end${code === undefined ? '' : ` with ${codeName(code)}`}`, () => this.status);
    const status = this.status as Status;
    if (code !== undefined) hasCode(status, code, this.name);
    return status;
  }

  /** Waits for something that must happen before the stream ends. */
  async sees(what: string, hasHappened: () => unknown): Promise<void> {
    await this.t.until(`${this.name} to see ${what}`, () => hasHappened() || this.status);
    check(hasHappened(), `${this.name} to see ${what}`, `it did not${this.#ending}`);
  }

  isOpen(): void {
    check(this.status === undefined, `${this.name} to be open still`, `it was not${this.#ending}`);
  }

  onMessage(buffer: ReadableBuffer, wasCompressed: boolean): void {
    if (this.buffers !== undefined) {
      this.buffers.push(buffer);
      return;
    }
    const message = buffer.readMessage(this.codec, false);
    buffer.release();
    this.#record(message, wasCompressed ? 'compressed' : 'bytes');
  }

  onObject(message: unknown, codec: Codec): void {
    check(codec.objects !== undefined, 'bytes from a codec without object support', `${this.name} got an object`);
    this.#record(message as Note, 'object');
  }

  onWritable(): void {
    this.isBlocked = false;
  }

  onClose(status: Status): void {
    this.status = status;
    this.during.close?.();
  }

  get #ending(): string {
    return this.status === undefined ? '' : `, and ended with ${showStatus(this.status)}`;
  }

  #record(message: Note, form: (typeof this.forms)[number]): void {
    this.messages.push(message.payload);
    this.forms.push(form);
    this.during.message?.(message.payload);
  }
}

export class ClientEnd extends End<ClientStream> implements ClientStreamEvents {
  headers: Metadata | undefined;
  progress: Progress | undefined;
  isWriteClosed = false;
  #isRequestComplete = false;

  constructor(t: Trial) {
    super(t, 'the client');
  }

  /** Without client streams, a call starts only when its one request is complete. */
  sendOnlyRequest(): void {
    this.send(payload(4));
    this.stream.halfClose();
    this.#isRequestComplete = true;
  }

  override send(bytes: Buffer, compress = false): boolean {
    if (this.#isRequestComplete && !this.status) throw new Error('this case needs client streams, and does not say so');
    return super.send(bytes, compress);
  }

  onHeaders(headers: Metadata): void {
    this.headers = headers;
  }

  onWriteClosed(): void {
    this.isWriteClosed = true;
  }

  override onClose(status: Status, progress?: Progress): void {
    this.progress = progress;
    super.onClose(status);
  }
}

export class ServerEnd extends End<ServerStream> implements ServerStreamEvents {
  isHalfClosed = false;
  #hasSentHeaders = false;

  constructor(
    t: Trial,
    stream: ServerStream,
    readonly head: CallHead,
  ) {
    super(t, 'the server');
    this.stream = stream;
  }

  sendHeaders(headers = new Metadata(), compression?: string): void {
    this.#hasSentHeaders = true;
    this.stream.sendHeaders(headers, compression);
  }

  override send(bytes: Buffer, compress = false): boolean {
    if (!this.#hasSentHeaders) this.sendHeaders();
    return super.send(bytes, compress);
  }

  close(code: Code, message = '', trailers?: Metadata): void {
    this.stream.close({ code, message, trailers });
  }

  /** Reads what `sendOnlyRequest` sent, and forgets it. */
  async takesOnlyRequest(): Promise<void> {
    this.stream.request(1);
    await this.seesHalfClose();
    this.messages.length = this.forms.length = 0;
  }

  seesHalfClose(): Promise<void> {
    return this.sees('the half-close', () => this.isHalfClosed);
  }

  onHalfClose(): void {
    this.isHalfClosed = true;
    this.during.halfClose?.();
  }
}

export interface Call {
  readonly client: ClientEnd;
  readonly server: ServerEnd;
}

/** For cases that hold in both directions: the writer, then the reader. */
export const DIRECTIONS = {
  'client to server': streaming(({ client, server }: Call): [ClientEnd | ServerEnd, ClientEnd | ServerEnd] => [
    client,
    server,
  ]),
  'server to client': ({ client, server }: Call): [ClientEnd | ServerEnd, ClientEnd | ServerEnd] => [server, client],
};
