import {
  BaseStream,
  type CallHead,
  ChunkBuffer,
  type Codec,
  checkSendSize,
  type Limits,
  Metadata,
  type Status,
} from '@switchyard/core';
import type { Mailbox } from './mailbox.js';
import type { InprocMode } from './options.js';

/** What the streams of one end of a connection share. */
export interface StreamLink {
  readonly mode: InprocMode;
  readonly mailbox: Mailbox;
  /** Client side: makes the server's stream for a new call, and has it delivered. */
  openPeer(client: InprocStream, head: CallHead): InprocStream;
}

/** One end of a call. Whatever it transmits is received by the other end, a mailbox turn later. */
export class InprocStream extends BaseStream {
  readonly #link: StreamLink;
  /** A client's is set by `transmitHead`, which comes before any other use. */
  #peer: InprocStream;

  constructor(limits: Limits, link: StreamLink, peer?: InprocStream) {
    super(limits);
    this.#link = link;
    this.#peer = peer ?? this;
  }

  /** A draining server takes calls until it hears its client's shutdown, which cannot overtake this one. */
  override get accepted(): boolean {
    return true;
  }

  protected transmitHead(head: CallHead): void {
    this.#peer = this.#link.openPeer(this, head);
  }

  protected transmitHeaders(headers: Metadata): void {
    const sent = carry(headers, this.#link.mode);
    this.#link.mailbox.post(() => this.#peer.receiveHeaders(sent));
  }

  protected transmitMessage(message: unknown, codec: Codec): number {
    const { mode, mailbox } = this.#link;
    const { objects } = codec;
    if (objects === undefined || mode === 'serialize') return this.#transmitBytes(this.encode(message, codec));
    const size = objects.sizeOf(message);
    checkSendSize(size, this.limits);
    const sent = mode === 'clone' ? objects.clone(message) : (objects.complete?.(message) ?? message);
    mailbox.post(() => this.#peer.receiveObject(sent, codec, size), this.bytesSent > 0);
    return size;
  }

  protected transmitHalfClose(): void {
    this.#link.mailbox.post(() => this.#peer.receiveHalfClose());
  }

  protected transmitStatus({ code, message, trailers, foreignCode }: Status): void {
    const sent = { code, message, foreignCode, trailers: trailers && carry(trailers, this.#link.mode) };
    this.#link.mailbox.post(() => this.#peer.receiveStatus(sent));
  }

  protected transmitCancel(): void {
    this.#link.mailbox.post(() => this.#peer.receiveCancel());
  }

  protected transmitCredit(credit: number): void {
    this.#link.mailbox.post(() => this.#peer.receiveCredit(credit));
  }

  /** The two ends hold only each other, so the garbage collector does this. */
  protected dispose(): void {}

  #transmitBytes(bytes: Buffer): number {
    this.#link.mailbox.post(() => this.#peer.receiveMessage(new ChunkBuffer(bytes)), this.bytesSent > 0);
    return bytes.length;
  }
}

/** Metadata changes hands as it is, except that the wire-exact mode serializes the values of binary keys. */
export function carry(metadata: Metadata, mode: InprocMode): Metadata {
  return mode === 'serialize' ? Metadata.received([...metadata].flat()) : metadata;
}
