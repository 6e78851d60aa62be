import type { Duplex } from 'node:stream';
import {
  BaseConnection,
  type BufferPool,
  type ClientConnectionEvents,
  Code,
  type Peer,
  type Status,
} from '@switchyard/core';
import { type Holding, IdTable, type MemoryAccount, messageOf, TokenBucket } from '@switchyard/core/internal';
import { HeaderSection } from '@switchyard/protocol';
import { type FrameHandler, FrameReader } from '../h2/frame-reader.js';
import type { FrameWriter } from '../h2/frame-writer.js';
import { HpackDecoder } from '../h2/hpack/decoder.js';
import {
  abuse,
  ConnectionError,
  ErrorCode,
  MAX_FRAME_BYTES,
  MAX_WINDOW,
  MIN_FRAME_BYTES,
  protocolError,
  Setting,
  type Settings,
} from '../h2/protocol.js';
import type { Http2Settings } from '../options.js';
import { Inflow, Ping } from './inflow.js';
import { Outflow } from './outflow.js';
import type { Http2Stream, StreamHost } from './stream.js';
import { MAX_STUCK_BYTES, Wire, type WireEvents } from './wire.js';

export interface ConnectionSetup {
  readonly settings: Http2Settings;
  readonly pool: BufferPool;
  /** What is known of the peer before the Duplex is open. */
  readonly peer: Peer;
}

/** How long the last frames may take to leave: a server's are replies, and any others only a courtesy. */
const LAST_REPLIES_MS = 30_000;
const COURTESY_MS = 1000;
/** Changing the window of this many streams is charged as one useless frame. */
const STREAMS_PER_CHARGE = 100;

/** What the two sides of an HTTP/2 connection share: it hands frames to streams, and keeps the guards. */
export abstract class Http2Connection extends BaseConnection implements FrameHandler, WireEvents, StreamHost {
  readonly settings: Http2Settings;
  readonly pool: BufferPool;
  readonly inflow: Inflow;
  readonly outflow: Outflow;

  protected readonly writer: FrameWriter;
  /** The streams that are open as far as HTTP/2 is concerned. */
  protected readonly streams = new IdTable<Http2Stream>(2);
  /** The highest id that the client has used. */
  protected lastStreamId = 0;
  protected peerMaxStreams = Number.POSITIVE_INFINITY;
  protected hasPeerSettings = false;

  readonly #isServer: boolean;
  protected readonly wire: Wire;
  readonly #reader: FrameReader;
  readonly #decoder = new HpackDecoder();
  readonly #uselessFrames: TokenBucket;
  /** The stream whose DATA frame is being read. */
  #receiving: Http2Stream | undefined;
  /** What the connection holds apart from its streams: a write that is stuck, and a part of a frame or header block. */
  #hasAccount = false;
  #holding: Holding | undefined;
  #gatheredBytes = 0;
  #unsentAcks = 0;
  #hasGreeted = false;
  #isSendingError = false;

  constructor({ settings, pool, peer }: ConnectionSetup, maxHeaderBlockBytes: number, events?: ClientConnectionEvents) {
    super(peer, events);
    this.settings = settings;
    this.#isServer = events === undefined;
    this.wire = new Wire(pool, this, this.#isServer);
    this.writer = this.wire.writer;
    this.pool = pool;
    this.inflow = new Inflow(this.writer, settings, maxHeaderBlockBytes);
    this.outflow = new Outflow(this.wire);
    this.#reader = new FrameReader(this, this.inflow, this.#isServer);
    this.#uselessFrames = new TokenBucket(settings.uselessFrameLimit, this.lastHeardAt);
  }

  abstract onHeaderBlock(streamId: number, bytes: Buffer, start: number, end: number, endsStream: boolean): void;
  abstract onGoAway(lastStreamId: number, code: number, debugText: string): void;
  abstract onBroken(error: unknown): void;
  /** Follows each SETTINGS frame. */
  protected abstract onPeerSettings(isFirst: boolean): void;
  protected abstract onDataAfterClose(streamId: number): void;
  /** Writes a GOAWAY that accepts no more streams. */
  protected abstract sayGoAway(code: number, debugText: string): void;

  onBytes(bytes: Buffer, length: number): void {
    this.heard();
    try {
      this.#reader.push(bytes, 0, length);
    } catch (error) {
      this.#failWith(error);
    }
    if (!this.hasPeerSettings || !this.isOpen) return;
    const { gatheredBytes } = this.#reader;
    if (gatheredBytes !== this.#gatheredBytes) this.#ownHolding.addUnread(gatheredBytes - this.#gatheredBytes);
    this.#gatheredBytes = gatheredBytes;
  }

  mustPause(stuckBytes: number): boolean {
    // A client that has made only small calls has no account, and so nothing to be paused for.
    if (!this.hasPeerSettings || !(this.#isServer || this.#hasAccount)) return false;
    const account = this.memoryAccount;
    if (account.isPaused) return true;
    return this.#isServer && stuckBytes > 0 && stuckBytes > (account.isBackedUp ? MIN_FRAME_BYTES : MAX_STUCK_BYTES);
  }

  onWriteWaiting(bytes: number): void {
    if (this.hasPeerSettings) this.#ownHolding.addUnsent(bytes - this.#ownHolding.unsentBytes);
  }

  onFlush(): void {
    this.#unsentAcks = 0;
    this.outflow.giveTurns();
  }

  onClosed(): void {
    this.#holding?.release();
    this.terminated();
  }

  onDataBegin(streamId: number, length: number, padding: number, endsStream: boolean): void {
    const stream = this.streamFor(streamId, 'DATA');
    this.inflow.receive(length, this.lastHeardAt);
    if (length === padding && !endsStream) this.countUseless();
    if (stream === undefined) this.onDataAfterClose(streamId);
    else if (stream.onDataBegin(length, padding, endsStream)) this.#receiving = stream;
  }

  onData(bytes: Buffer, start: number, end: number): void {
    this.#receiving?.onData(bytes, start, end);
  }

  onDataEnd(): void {
    const stream = this.#receiving;
    this.#receiving = undefined;
    if (stream?.hasPeerEnded) stream.onDataEnd();
    else stream?.returnCredit();
  }

  onReset(streamId: number, code: number): void {
    this.streamFor(streamId, 'RST_STREAM')?.onReset(code);
  }

  onSettings(settings: Settings): void {
    const earlierWindow = this.outflow.initialStreamWindow;
    for (const [id, value] of settings) this.#applySetting(id, value);
    this.#resizeStreamWindows(this.outflow.initialStreamWindow - earlierWindow);
    this.#countAck();
    this.writer.settingsAck();
    const isFirst = !this.hasPeerSettings;
    this.hasPeerSettings = true;
    if (!isFirst) this.countUseless();
    this.onPeerSettings(isFirst);
  }

  onSettingsAck(): void {
    if (!this.inflow.acknowledged()) this.countUseless();
  }

  onPing(high: number, low: number, isAck: boolean): void {
    if (!isAck) {
      this.#countAck();
      this.writer.ping(high, low, true);
    } else if (high === Ping.LIVENESS) {
      this.receivePong();
    } else if (high === Ping.PROBE) {
      this.inflow.probeAnswered(this.lastHeardAt);
    } else {
      this.countUseless();
    }
  }

  onWindowUpdate(streamId: number, increment: number): void {
    if (streamId === 0) {
      if (increment === 0) throw protocolError('WINDOW_UPDATE adds nothing');
      this.outflow.window += increment;
      if (this.outflow.window > MAX_WINDOW) throw windowOverflow();
      this.outflow.wake();
      return;
    }
    const stream = this.streamFor(streamId, 'WINDOW_UPDATE');
    if (stream === undefined) return;
    if (increment === 0) stream.violated(ErrorCode.PROTOCOL_ERROR, 'WINDOW_UPDATE adds nothing');
    else if (!stream.widenSendWindow(increment)) stream.violated(ErrorCode.FLOW_CONTROL_ERROR, 'a window overflows');
  }

  onIgnoredFrame(): void {
    this.countUseless();
  }

  countUseless(count = 1): void {
    if (this.#uselessFrames.take(count, this.lastHeardAt)) return;
    throw abuse('too many frames do no work or break the rules (uselessFrameLimit)', 'too_many_useless_frames');
  }

  forget(stream: Http2Stream): void {
    this.streams.delete(stream.id);
    if (this.#receiving === stream) this.#receiving = undefined;
  }

  sendReset(streamId: number, code: number, _mayStillSend: boolean): void {
    if (this.isOpen) this.writer.reset(streamId, code);
  }

  protected override onAccountOpened(account: MemoryAccount): void {
    this.#hasAccount = true;
    account.limitTo(this.settings.maxBufferedBytes);
    account.onChange = () => this.isOpen && this.onMemoryChange(account);
  }

  protected onMemoryChange(account: MemoryAccount): void {
    this.wire.reviewPause();
    if (account.isTight === this.inflow.isSqueezed) return;
    this.inflow.squeeze(account.isTight);
    for (const stream of this.streams.values()) {
      stream.resumeInput();
      stream.returnCredit();
    }
  }

  /** Closes once the last frames, which say why, have had a moment to leave. */
  protected loseAfterFlush(status: Status, hint?: string): void {
    this.#isSendingError = true;
    this.lose(status, hint);
  }

  protected attach(duplex: Duplex): void {
    this.wire.attach(duplex);
  }

  /** Writes this side's first frames, unless that has been done. */
  protected greet(settings: Settings): void {
    if (this.#hasGreeted || !this.isOpen) return;
    this.#hasGreeted = true;
    if (!this.#isServer) this.writer.preface();
    this.inflow.announce([...settings, [Setting.INITIAL_WINDOW_SIZE, this.inflow.initialStreamWindow]]);
    this.inflow.refill();
  }

  /** Every block is decoded, wanted or not, because it may change the table that later ones refer to. */
  protected decodeHeaders(bytes: Buffer, start: number, end: number, maxSize: number): HeaderSection {
    const section = new HeaderSection(maxSize);
    this.#decoder.decode(bytes, start, end, section);
    return section;
  }

  /** Returns nothing for a stream that has closed, and throws for one that was never opened. */
  protected streamFor(streamId: number, frame: string): Http2Stream | undefined {
    const stream = this.streams.get(streamId);
    if (stream !== undefined || (streamId <= this.lastStreamId && streamId % 2 === 1)) return stream;
    throw protocolError(`${frame} is for stream ${streamId}, which was never opened`);
  }

  protected transmitPing(): void {
    this.writer.ping(Ping.LIVENESS, 0, false);
  }

  protected destroy(flush: boolean): void {
    this.#reader.stop();
    for (const stream of this.streams.values()) stream.leaveWire();
    if (flush || this.#isSendingError) this.wire.end(flush && this.#isServer ? LAST_REPLIES_MS : COURTESY_MS);
    else this.wire.destroy();
    this.#isSendingError = false;
  }

  get #ownHolding(): Holding {
    this.#holding ??= this.memoryAccount.hold({
      isWaitingForPeer: () => false,
      onAdmitted() {},
      evict: (status) => this.close(status),
    });
    return this.#holding;
  }

  #applySetting(id: number, value: number): void {
    switch (id) {
      case Setting.HEADER_TABLE_SIZE:
        this.outflow.encoder.limitTable(value);
        break;
      case Setting.ENABLE_PUSH:
        if (value > (this.#isServer ? 1 : 0)) throw protocolError(`SETTINGS_ENABLE_PUSH may not be ${value}`);
        break;
      case Setting.MAX_CONCURRENT_STREAMS:
        this.peerMaxStreams = value;
        break;
      case Setting.INITIAL_WINDOW_SIZE:
        if (value > MAX_WINDOW) throw windowOverflow();
        this.outflow.initialStreamWindow = value;
        break;
      case Setting.MAX_FRAME_SIZE:
        if (value < MIN_FRAME_BYTES || value > MAX_FRAME_BYTES) throw protocolError('the frame size is out of range');
        this.writer.maxFrameBytes = value;
        break;
      case Setting.MAX_HEADER_LIST_SIZE:
        this.outflow.headerLimits.peerBytes = value;
        break;
    }
  }

  #resizeStreamWindows(change: number): void {
    if (change === 0) return;
    this.countUseless(Math.floor(this.streams.size / STREAMS_PER_CHARGE));
    for (const stream of this.streams.values()) if (!stream.widenSendWindow(change)) throw windowOverflow();
  }

  #countAck(): void {
    if (++this.#unsentAcks <= this.settings.maxUnsentAcks) return;
    throw abuse('pings or settings come faster than their answers are read (maxUnsentAcks)', 'too_many_unread_acks');
  }

  #failWith(cause: unknown): void {
    if (!this.isOpen) return;
    const known = cause instanceof ConnectionError ? cause : undefined;
    this.sayGoAway(known?.code ?? ErrorCode.INTERNAL_ERROR, known?.hint ?? known?.message ?? '');
    const message = `HTTP/2 with ${this.peer.address} failed: ${messageOf(cause)}`;
    this.loseAfterFlush({ code: Code.UNAVAILABLE, message, cause }, this.#isServer ? known?.hint : undefined);
  }
}

function windowOverflow(): ConnectionError {
  return new ConnectionError(ErrorCode.FLOW_CONTROL_ERROR, 'a window overflows');
}
