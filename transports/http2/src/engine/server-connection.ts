import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { type Acceptor, Code, type Limits, type ShutdownReason, type Status } from '@switchyard/core';
import type { ResetGuard, ResetGuards } from '@switchyard/core/internal';
import { type MemoryAccount, messageOf, printable } from '@switchyard/core/internal';
import type { Dialect, DialectChooser, ExchangeSettings, HeaderSection } from '@switchyard/protocol';
import { grpcDialect, maxRequestHeaderBytes, Refusal, readRequest, serveExchange } from '@switchyard/protocol';
import { PingPolice } from '../h2/guards.js';
import {
  abuse,
  ConnectionError,
  ErrorCode,
  MAX_STREAM_ID,
  MAX_WINDOW,
  protocolError,
  Setting,
  type Settings,
} from '../h2/protocol.js';
import { type ConnectionSetup, Http2Connection } from './connection.js';
import { EngineExchange, ExchangeCarrier } from './exchange.js';
import { HTTP1_ANSWER, isHttp1Request } from './http1.js';
import { Ping } from './inflow.js';
import { ResponseFields } from './response-fields.js';
import { Http2ServerStream, type ServerStreamHost } from './server-stream.js';

export interface ServerSetup extends ConnectionSetup {
  readonly limits: Limits;
  readonly resetGuards: ResetGuards;
  /** For a port that serves more than gRPC. */
  readonly chooseDialect?: DialectChooser | undefined;
}

const MAX_REMEMBERED_RESETS = 128;
/** However many calls the server has, a connection may have this many. */
const MIN_CROWDED_STREAMS = 16;

export class Http2ServerConnection extends Http2Connection implements ServerStreamHost {
  readonly responseFields: ResponseFields;

  readonly #limits: Limits;
  readonly #maxHeaderListBytes: number;
  readonly #chooseDialect: DialectChooser | undefined;
  readonly #pingPolice: PingPolice;
  readonly #mayReset: ResetGuard;
  /** Until the client has greeted. */
  #accept: Acceptor | undefined;
  /** What this side last announced. */
  #maxStreams: number;
  /** How many streams the client may have opened before it heard of a lower limit. */
  #excusedRefusals = 0;
  #hasHeard = false;
  /** Streams that this side reset while their client could still send. Any up to `#forgottenReset` may be one too. */
  readonly #recentResets: number[] = [];
  #forgottenReset = 0;
  #drainHint: string | undefined;
  /** What the final GOAWAY said, which no later one may exceed. */
  #goAwayLastId: number | undefined;

  /** `accept` is called when the client has greeted. */
  constructor(setup: ServerSetup, duplex: Duplex, accept: Acceptor) {
    const { settings, limits } = setup;
    const maxHeaderListBytes = Math.min(maxRequestHeaderBytes(limits), MAX_WINDOW);
    super(setup, Math.max(settings.maxHeaderListBytes, maxHeaderListBytes));
    this.responseFields = new ResponseFields(settings.compressors.names);
    this.#limits = limits;
    this.#maxHeaderListBytes = maxHeaderListBytes;
    this.#accept = accept;
    this.#chooseDialect = setup.chooseDialect;
    this.#pingPolice = new PingPolice(settings);
    this.#mayReset = setup.resetGuards.forConnection((duplex as Partial<Socket>).remoteAddress, this.lastHeardAt);
    this.#maxStreams = settings.maxConcurrentStreams;
    this.attach(duplex);
  }

  override onBytes(bytes: Buffer, length: number): void {
    const isFirst = !this.#hasHeard;
    this.#hasHeard = true;
    if (isFirst && isHttp1Request(bytes, length)) {
      this.writer.raw(HTTP1_ANSWER);
      this.loseAfterFlush({ code: Code.UNAVAILABLE, message: 'the client speaks HTTP/1' });
    } else {
      super.onBytes(bytes, length);
    }
  }

  /** The client learns which calls were never taken, and so may repeat them. */
  override close(status: Status): void {
    if (this.isOpen && this.hasPeerSettings) this.sayGoAway(ErrorCode.NO_ERROR, this.#drainHint ?? '');
    super.close(status);
  }

  /**
   * A server greets only in answer. Its greeting tells the client to start calls, and those would be lost if
   * the listener then closed and dropped the Duplex as an unfinished handshake.
   */
  override onSettings(settings: Settings): void {
    this.#greet();
    super.onSettings(settings);
  }

  onHeaderBlock(streamId: number, bytes: Buffer, start: number, end: number, endsStream: boolean): void {
    const section = this.decodeHeaders(bytes, start, end, this.#maxHeaderListBytes);
    if (streamId % 2 === 0) throw protocolError("a client's stream ids must be odd");
    if (streamId > this.lastStreamId) {
      this.lastStreamId = streamId;
      this.#openStream(streamId, section, endsStream);
      return;
    }
    const stream = this.streams.get(streamId);
    if (stream !== undefined) stream.onHeaders(section, endsStream);
    else if (this.#wasReset(streamId)) this.countUseless();
    else if (streamId < this.lastStreamId) throw protocolError("a client's stream ids must rise");
    else throw new ConnectionError(ErrorCode.STREAM_CLOSED, 'HEADERS is for a stream that has closed');
  }

  override onPing(high: number, low: number, isAck: boolean): void {
    if (isAck && high === Ping.DRAIN && this.#drainHint !== undefined) {
      this.seal();
      return;
    }
    super.onPing(high, low, isAck);
    if (isAck) return;
    const { hasSent } = this.outflow;
    this.outflow.hasSent = false;
    if (this.#pingPolice.admit(this.lastHeardAt, this.streams.size > 0, hasSent)) return;
    throw abuse('the client pings too often (minPingIntervalMs, allowPingsWithoutCalls)', 'too_many_pings');
  }

  onGoAway(_lastStreamId: number, _code: number, debugText: string): void {
    this.countUseless();
    // The client starts no more calls, so there is no need for the first of the two steps.
    this.#drainHint ??= '';
    this.receiveShutdown(printable(debugText) || undefined);
  }

  onBroken(cause: unknown): void {
    const why = cause === undefined ? 'the client closed it' : messageOf(cause);
    this.lose({ code: Code.UNAVAILABLE, message: `the connection was lost: ${why}`, cause });
  }

  countReset(): void {
    if (this.#mayReset(this.lastHeardAt)) return;
    throw abuse('the client cancels too many calls before any answer (resetLimit)', 'too_many_resets');
  }

  override sendReset(streamId: number, code: number, mayStillSend: boolean): void {
    super.sendReset(streamId, code, mayStillSend);
    if (!mayStillSend || this.#recentResets.push(streamId) <= MAX_REMEMBERED_RESETS) return;
    this.#forgottenReset = Math.max(this.#forgottenReset, this.#recentResets.shift() as number);
  }

  protected onPeerSettings(isFirst: boolean): void {
    if (isFirst) this.offer(this.#accept as Acceptor);
    this.#accept = undefined;
  }

  protected override onMemoryChange(account: MemoryAccount): void {
    super.onMemoryChange(account);
    this.#limitStreams();
  }

  protected onDataAfterClose(streamId: number): void {
    if (!this.#wasReset(streamId)) this.#turnAway(streamId, ErrorCode.STREAM_CLOSED, false);
  }

  protected createStream(): never {
    throw new Error('only a client starts a call');
  }

  /** The first step. Calls that are on their way arrive before the ping's answer, which brings the second. */
  protected transmitShutdown(reason: ShutdownReason): void {
    if (this.#drainHint !== undefined) return;
    this.#drainHint = reason.hint ?? '';
    this.writer.goAway(MAX_STREAM_ID, ErrorCode.NO_ERROR, this.#drainHint);
    this.writer.ping(Ping.DRAIN, 0, false);
  }

  protected override seal(): void {
    if (this.isOpen && this.#goAwayLastId === undefined) this.sayGoAway(ErrorCode.NO_ERROR, this.#drainHint ?? '');
    super.seal();
  }

  protected sayGoAway(code: number, debugText: string): void {
    this.#greet();
    this.#goAwayLastId ??= this.lastStreamId;
    this.writer.goAway(this.#goAwayLastId, code, debugText);
  }

  #greet(): void {
    this.greet([
      [Setting.MAX_CONCURRENT_STREAMS, this.settings.maxConcurrentStreams],
      [Setting.MAX_HEADER_LIST_SIZE, this.#maxHeaderListBytes],
    ]);
  }

  #openStream(streamId: number, section: HeaderSection, endsStream: boolean): void {
    this.#limitStreams();
    const objection = this.#objectionTo(section);
    if (objection === ErrorCode.REFUSED_STREAM && this.#excusedRefusals-- > 0) {
      this.sendReset(streamId, objection, !endsStream);
      return;
    }
    if (objection !== undefined) {
      this.#turnAway(streamId, objection, endsStream);
      return;
    }
    const dialect = this.#chooseDialect?.(section) ?? grpcDialect;
    if (dialect !== grpcDialect) {
      this.#openExchange(streamId, section, endsStream, dialect);
      return;
    }
    const request = readRequest(section, this.settings.compressors);
    const head = request instanceof Refusal ? undefined : request;
    const stream = new Http2ServerStream(this, this.#limits, streamId, section, head);
    stream.hasPeerEnded = endsStream;
    this.streams.add(streamId, stream);
    if (request instanceof Refusal) stream.refuse(request, section.method !== 'HEAD');
    else this.receiveStream(stream, request);
    if (endsStream && this.streams.get(streamId) !== undefined) stream.onDataEnd();
  }

  #openExchange(streamId: number, section: HeaderSection, endsStream: boolean, dialect: Dialect): void {
    const carrier = new ExchangeCarrier(this, this.#limits, streamId, section);
    const settings: ExchangeSettings = {
      limits: this.#limits,
      pool: this.pool,
      compressors: this.settings.compressors,
    };
    carrier.hasPeerEnded = endsStream;
    this.streams.add(streamId, carrier);
    if (!serveExchange(this, new EngineExchange(carrier), section, dialect, settings)) carrier.chargeAsCall();
    if (endsStream && this.streams.get(streamId) !== undefined) carrier.onDataEnd();
  }

  /** While the server has too many calls, the client may have no more than it has now, and queues the rest. */
  #limitStreams(): void {
    const { isCrowded } = this.memoryAccount;
    const most = this.settings.maxConcurrentStreams;
    if (isCrowded === this.#maxStreams < most) return;
    const limit = isCrowded ? Math.min(Math.max(this.streams.size, MIN_CROWDED_STREAMS), most) : most;
    if (limit === this.#maxStreams) return;
    this.#maxStreams = limit;
    if (isCrowded) this.#excusedRefusals = most;
    this.inflow.announce([[Setting.MAX_CONCURRENT_STREAMS, limit]]);
  }

  /** The code to reset a new stream with, if it is not to be answered. */
  #objectionTo(section: HeaderSection): number | undefined {
    const isFull = this.streams.size >= this.#maxStreams;
    if (isFull || this.#goAwayLastId !== undefined) return ErrorCode.REFUSED_STREAM;
    const isMalformed = section.malformation !== undefined || !(section.isRequest || section.isOversized);
    return isMalformed ? ErrorCode.PROTOCOL_ERROR : undefined;
  }

  #turnAway(streamId: number, code: number, hasEnded: boolean): void {
    this.sendReset(streamId, code, !hasEnded);
    this.countUseless();
  }

  #wasReset(streamId: number): boolean {
    return streamId <= this.#forgottenReset || this.#recentResets.includes(streamId);
  }
}
