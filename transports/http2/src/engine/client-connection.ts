import type { Duplex } from 'node:stream';
import {
  type CallHead,
  type ClientConnectionEvents,
  Code,
  type Limits,
  type Peer,
  type ShutdownReason,
  type Status,
} from '@switchyard/core';
import { defer, LazySet, messageOf, printable } from '@switchyard/core/internal';
import { MethodFields } from '@switchyard/protocol';
import { FieldSet } from '../h2/hpack/encoder.js';
import { ErrorCode, errorName, MAX_STREAM_ID, protocolError, Setting } from '../h2/protocol.js';
import { type ClientStreamHost, Http2ClientStream } from './client-stream.js';
import { type ConnectionSetup, Http2Connection } from './connection.js';
import type { Http2Stream } from './stream.js';
import { MAX_STUCK_BYTES } from './wire.js';

export interface ClientSetup extends ConnectionSetup {
  readonly isSecure: boolean;
  readonly userAgent: string | undefined;
}

/** A Duplex that is ready for HTTP/2. */
export interface OpenDuplex {
  readonly duplex: Duplex;
  readonly peer: Peer;
}

/** If a turn's calls all left in one write, the server would stand still while they were made, and the client after. */
const CALLS_PER_WRITE = 32;
const OUT_OF_IDS: Status = { code: Code.UNAVAILABLE, message: 'the connection has used all its stream ids' };

export class Http2ClientConnection extends Http2Connection implements ClientStreamHost {
  readonly #requestFields: MethodFields<FieldSet>;
  readonly #isSecure: boolean;
  /** The calls that are over the server's limit or behind a blocked write, oldest first. */
  readonly #waiting = new LazySet<Http2Stream>();
  #dialling: AbortController | undefined;
  #dialledPeer: Peer | undefined;
  #nextStreamId: number;
  #isOpeningScheduled = false;
  #goAway: { readonly lastStreamId: number; readonly status: Status } | undefined;
  #hint = '';
  #callsInWrite = 0;

  constructor(setup: ClientSetup, events: ClientConnectionEvents) {
    super(setup, setup.settings.maxHeaderListBytes, events);
    const { isSecure, userAgent } = setup;
    const caller = { isSecure, userAgent, acceptEncoding: setup.settings.compressors.names };
    this.#requestFields = new MethodFields(caller, (fields) => new FieldSet(fields));
    this.#isSecure = setup.isSecure;
    this.#nextStreamId = setup.settings.firstStreamId;
  }

  /** Never rejects: a failure is reported through the connection's events. */
  async dial(open: (signal: AbortSignal) => Promise<OpenDuplex>): Promise<void> {
    this.#dialling = new AbortController();
    try {
      const { duplex, peer } = await open(this.#dialling.signal);
      this.#dialling = undefined;
      this.#dialledPeer = peer;
      this.attach(duplex);
      this.greet([
        [Setting.ENABLE_PUSH, 0],
        [Setting.MAX_HEADER_LIST_SIZE, this.settings.maxHeaderListBytes],
      ]);
    } catch (cause) {
      const message = `could not connect to ${this.peer.address}: ${printable(messageOf(cause))}`;
      this.lose({ code: Code.UNAVAILABLE, message, cause });
    }
  }

  requestFields(head: CallHead): FieldSet {
    return this.#requestFields.for(head);
  }

  admit(stream: Http2ClientStream): boolean {
    if (++this.#callsInWrite > CALLS_PER_WRITE) {
      this.#callsInWrite = 1;
      this.wire.writeEarly();
    }
    const mayOpen = this.#waiting.size === 0 && this.#hasRoom;
    if (mayOpen) this.#open(stream);
    else this.#waiting.add(stream);
    return mayOpen;
  }

  override forget(stream: Http2Stream): void {
    super.forget(stream);
    if (this.#waiting.size === 0) return;
    this.#waiting.delete(stream);
    this.#scheduleOpening();
  }

  override onFlush(): void {
    super.onFlush();
    this.#callsInWrite = 0;
    if (this.#waiting.size > 0) this.#scheduleOpening();
  }

  onHeaderBlock(streamId: number, bytes: Buffer, start: number, end: number, endsStream: boolean): void {
    const stream = this.streamFor(streamId, 'HEADERS');
    const section = this.decodeHeaders(bytes, start, end, stream === undefined ? 0 : this.settings.maxHeaderListBytes);
    stream?.onHeaders(section, endsStream);
  }

  onGoAway(lastStreamId: number, code: number, debugText: string): void {
    if (lastStreamId !== 0 && lastStreamId % 2 === 0)
      throw protocolError("GOAWAY names a stream that is not a client's");
    if (this.#goAway !== undefined) {
      if (lastStreamId > this.#goAway.lastStreamId) throw protocolError('GOAWAY takes back an earlier one');
      this.countUseless();
    }
    const hint = printable(debugText) || undefined;
    const detail = `GOAWAY ${errorName(code)}${hint === undefined ? '' : `: ${hint}`}`;
    const status = { code: Code.UNAVAILABLE, message: `the server is closing the connection (${detail})` };
    this.#goAway = { lastStreamId, status };
    // The channel hears first, so that it repeats the refused calls elsewhere.
    this.shutdown({ status, reconnect: code === ErrorCode.NO_ERROR, hint });
    for (const stream of this.#waiting) stream.lose(status);
    for (const stream of this.streams.values()) {
      if (stream.id > lastStreamId) stream.lose(status, stream.accepted ? 'processed' : 'refused');
    }
  }

  onBroken(cause: unknown): void {
    const { address } = this.peer;
    const why = cause === undefined ? 'the server closed it' : printable(messageOf(cause).trim());
    const advice = this.#isSecure ? 'whether it wants a client certificate' : 'whether it needs tls() credentials';
    const message = this.hasPeerSettings
      ? `the connection to ${address} was lost: ${this.#goAway?.status.message ?? why}`
      : `the connection to ${address} ended before the server spoke HTTP/2 (${why}); check ${advice}`;
    this.lose({ code: Code.UNAVAILABLE, message, cause });
  }

  protected onPeerSettings(isFirst: boolean): void {
    if (isFirst) this.ready(this.#dialledPeer);
    else this.#scheduleOpening();
  }

  /** Frames that crossed this side's reset are to be expected. */
  protected onDataAfterClose(): void {}

  protected createStream(limits: Limits): Http2ClientStream {
    return new Http2ClientStream(this, limits);
  }

  /** GOAWAY waits for the last call: queued ones have yet to open, and some servers drop calls on hearing it. */
  protected transmitShutdown(reason: ShutdownReason): void {
    if (this.#goAway === undefined) this.#hint = reason.hint ?? '';
  }

  protected sayGoAway(code: number, debugText: string): void {
    this.writer.goAway(0, code, debugText);
  }

  protected override destroy(flush: boolean): void {
    this.#dialling?.abort();
    if (flush) this.sayGoAway(ErrorCode.NO_ERROR, this.#hint);
    super.destroy(flush);
  }

  get #hasRoom(): boolean {
    const isStuck = this.writer.pendingBytes > MAX_STUCK_BYTES;
    return !isStuck && this.streams.size < this.peerMaxStreams && this.#nextStreamId <= MAX_STREAM_ID;
  }

  #open(stream: Http2ClientStream): void {
    const id = this.#nextStreamId;
    this.#nextStreamId += 2;
    this.lastStreamId = id;
    this.streams.add(id, stream);
    stream.open(id);
    if (id === MAX_STREAM_ID) this.#scheduleOpening();
  }

  /** Not at once, so that calls which are cancelled together do not open one another. */
  #scheduleOpening(): void {
    if (this.#isOpeningScheduled) return;
    this.#isOpeningScheduled = true;
    defer(() => {
      this.#isOpeningScheduled = false;
      if (this.isOpen) this.#openWaiting();
    });
  }

  #openWaiting(): void {
    for (const stream of this.#waiting) {
      if (!this.#hasRoom) break;
      this.#waiting.delete(stream);
      this.#open(stream as Http2ClientStream);
    }
    if (this.#nextStreamId <= MAX_STREAM_ID) return;
    this.shutdown({ status: OUT_OF_IDS, reconnect: true });
    for (const stream of this.#waiting) stream.lose(OUT_OF_IDS);
  }
}
