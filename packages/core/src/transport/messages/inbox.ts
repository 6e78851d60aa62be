import { ChunkBuffer } from '../../buffers/chunk-buffer.js';
import { Lease } from '../../buffers/pool.js';
import { PartialMessage } from '../../memory/partial-message.js';
import { copyBytes } from '../../util/bytes.js';
import { type RateLimit, TokenBucket } from '../../util/token-bucket.js';
import type { Limits } from '../../values/limits.js';
import { Code, type Status } from '../../values/status.js';
import type { BaseConnection } from '../base-connection.js';
import type { ResetGuard } from '../reset-guards.js';
import { BodyReader, encodeStatus, type Route } from './bodies.js';
import {
  FIRST_OPTIONAL_KIND,
  HEADER_BYTES,
  Kind,
  LINK_WINDOW,
  MAGIC,
  MAX_FIELDS_BYTES,
  MAX_FRAME_BYTES,
  MAX_ROUTE_BYTES,
  MAX_SHORT_ROUTE_BYTES,
  MAX_SIGNAL_BYTES,
  MAX_STREAM_ID,
  MAX_STREAMS,
  MAX_TEXT_BYTES,
  ROUTE_SLOTS,
  Violation,
} from './protocol.js';
import type { RecordHandler } from './record-reader.js';
import { MessageStream, type StreamHome } from './stream.js';

const USELESS_LIMIT: RateLimit = { burst: 10_000, perSecond: 500 };
const REFUSED: Status = {
  code: Code.UNAVAILABLE,
  message: 'the server is closing the connection and refused the call',
};

/** What only a server has. */
export interface Serving {
  readonly limits: Limits;
  readonly mayReset: ResetGuard;
}

/** What the inbox needs of its connection. */
export interface InboxOwner extends BaseConnection, StreamHome {
  readonly isReading: boolean;
  onHello(version: number): void;
  onGoodbye(note: string): void;
  onReceipt(token: number): void;
}

/** Checks each record that arrives, and takes it to its stream or to the connection. */
export class Inbox implements RecordHandler {
  readonly #owner: InboxOwner;
  readonly #serving: Serving | undefined;
  readonly #routes: (Route | undefined)[] = [];
  readonly #useless = new TokenBucket(USELESS_LIMIT, performance.now());
  #isGreeted = false;
  /** The payload that has arrived since the last probe that was answered. */
  #unreceipted = 0;
  /** The latest probe, while its receipt is withheld, and how much of `#unreceipted` came before it. */
  #probe: { readonly token: number; readonly span: number } | undefined;

  constructor(owner: InboxOwner, serving: Serving | undefined) {
    this.#owner = owner;
    this.#serving = serving;
  }

  get isReading(): boolean {
    return this.#owner.isReading;
  }

  /** A link cannot be paused, so while memory is short its peer is stopped by getting no receipt. */
  answerProbe(): void {
    if (this.#probe === undefined || this.#owner.memoryAccount.isPaused) return;
    this.#owner.writer.write(Kind.RECEIPT, this.#probe.token);
    this.#unreceipted -= this.#probe.span;
    this.#probe = undefined;
  }

  /** Counts something that costs work and brings no call forward. */
  countUseless(): void {
    if (!this.#useless.take(1, performance.now())) throw new Violation('too many records that serve no call');
  }

  admit(kind: number, id: number, length: number): boolean {
    if (this.#isGreeted && kind === Kind.HELLO) throw unexpected(kind);
    if (!this.#isGreeted && (kind > Kind.GOODBYE || length > MAX_SIGNAL_BYTES)) throw foreign();
    if (kind >= FIRST_OPTIONAL_KIND) {
      checkLength(length, MAX_FRAME_BYTES);
      this.countUseless();
      return false;
    }
    if (kind > Kind.STATUS) throw unexpected(kind);
    if (kind < Kind.HEAD) {
      if (kind !== Kind.ROUTE) checkLength(length, MAX_SIGNAL_BYTES);
      else checkLength(length, id === 0 ? MAX_ROUTE_BYTES : MAX_SHORT_ROUTE_BYTES);
      return true;
    }
    if (this.#unreceipted >= LINK_WINDOW) throw new Violation('more than the window of the link allows');
    this.#unreceipted += HEADER_BYTES + length;
    if (kind === Kind.HEAD || kind === Kind.HEADERS || kind === Kind.STATUS) return this.#admitFields(kind, id, length);
    checkLength(length, MAX_FRAME_BYTES);
    return true;
  }

  onRecord(kind: number, id: number, bytes: Uint8Array, start: number, end: number): void {
    if (kind === Kind.MESSAGE) this.#message(this.#between(id), bytes, start, end);
    else if (kind === Kind.PART) this.#part(this.#owner.outbox.streams.get(id), bytes, start, end);
    else if (kind >= Kind.CREDIT) this.#callRecord(kind, id, new BodyReader(bytes, start, end));
    else this.#connectionRecord(kind, id, new BodyReader(bytes, start, end));
  }

  #callRecord(kind: number, id: number, body: BodyReader): void {
    const { streams } = this.#owner.outbox;
    switch (kind) {
      case Kind.HEAD:
        this.#head(id, body);
        break;
      case Kind.HEADERS:
        this.#headers(this.#between(id), body);
        break;
      case Kind.HALF_CLOSE:
        this.#checkSender('client', kind);
        this.#between(id)?.receiveHalfClose();
        break;
      case Kind.STATUS:
        this.#between(id)?.receiveStatus(body.status());
        break;
      case Kind.BEGIN:
        this.#begin(this.#between(id), body.number());
        break;
      case Kind.CREDIT:
        streams.get(id)?.receiveCredit(body.number());
        break;
      case Kind.CANCEL:
        this.#cancel(streams.get(id));
        break;
      case Kind.REFUSE:
        this.#checkSender('server', kind);
        streams.get(id)?.receiveStatus(REFUSED, streams.get(id)?.isAnswered ? 'processed' : 'refused');
        break;
      default:
        this.#checkSender('client', kind);
        if (id >= ROUTE_SLOTS) throw new Violation(`a route for slot ${id}, which does not exist`);
        this.#routes[id] = body.route();
    }
  }

  #connectionRecord(kind: number, id: number, body: BodyReader): void {
    const owner = this.#owner;
    switch (kind) {
      case Kind.HELLO:
        if (!body.note().startsWith(MAGIC)) throw foreign();
        this.#isGreeted = true;
        owner.onHello(id);
        break;
      case Kind.GOODBYE:
        owner.onGoodbye(body.note());
        break;
      case Kind.SHUTDOWN:
        this.countUseless();
        owner.receiveShutdown(body.note() || undefined);
        break;
      case Kind.PING:
        if (this.#serving !== undefined) this.countUseless();
        owner.writer.write(Kind.PONG, 0);
        break;
      case Kind.PONG:
        owner.receivePong();
        break;
      case Kind.PROBE:
        if (this.#unreceipted === 0) this.countUseless();
        this.#probe = { token: id, span: this.#unreceipted };
        this.answerProbe();
        break;
      default:
        owner.onReceipt(id);
    }
  }

  /** Spends no memory on what cannot be within the limit. The exact check is made once the metadata has been read. */
  #admitFields(kind: number, id: number, length: number): boolean {
    this.#checkSender(kind === Kind.HEAD ? 'client' : 'server', kind);
    if (kind === Kind.HEAD) this.#checkFree(id);
    const stream = this.#owner.outbox.streams.get(id);
    const limit = (this.#serving ?? stream)?.limits.maxMetadataBytes;
    if (limit === undefined) return false;
    if (length <= Math.min(2 * limit + MAX_TEXT_BYTES, MAX_FIELDS_BYTES)) return true;
    const status = {
      code: Code.RESOURCE_EXHAUSTED,
      message: `the received metadata and text are ${length} bytes, over the limit of ${limit}; send less or raise maxMetadataBytes`,
    };
    if (stream === undefined) this.#refuseHead(id, status);
    else stream.fail(status);
    return false;
  }

  #checkFree(id: number): void {
    const { streams } = this.#owner.outbox;
    if (id === 0 || id > MAX_STREAM_ID || streams.get(id) !== undefined) {
      throw new Violation(`a call with the id ${id}, which is not free`);
    }
    if (streams.size >= MAX_STREAMS) throw new Violation(`more than ${MAX_STREAMS} calls at once`);
  }

  /** Ends a call for which no stream has been made. */
  #refuseHead(id: number, status: Status): void {
    this.countUseless();
    const { writer } = this.#owner;
    if (writer.hasRoom) writer.write(Kind.STATUS, id, encodeStatus(status));
    else writer.write(Kind.CANCEL, id);
  }

  #head(id: number, body: BodyReader): void {
    const owner = this.#owner;
    const head = body.head(this.#routes);
    const stream = new MessageStream(owner, (this.#serving as Serving).limits);
    stream.id = id;
    owner.outbox.streams.add(id, stream);
    if (owner.receiveStream(stream, head)) return;
    stream.dispose();
    owner.writer.write(Kind.REFUSE, id);
    this.countUseless();
  }

  #headers(stream: MessageStream | undefined, body: BodyReader): void {
    if (stream === undefined) return;
    if (stream.isAnswered) throw new Violation('headers twice');
    stream.isAnswered = true;
    stream.receiveHeaders(body.metadata());
  }

  /** The message is copied, so that one which waits holds no more memory than is counted for it. */
  #message(stream: MessageStream | undefined, bytes: Uint8Array, start: number, end: number): void {
    const size = end - start;
    if (stream === undefined || !this.#admitMessage(stream, size)) return;
    const lease = new Lease(this.#owner.pool, size);
    copyBytes(bytes, start, end, lease.bytes, 0);
    stream.receiveMessage(new ChunkBuffer(lease.bytes, 0, size, lease));
  }

  #begin(stream: MessageStream | undefined, size: number): void {
    if (size === 0) throw new Violation('a BEGIN for an empty message');
    if (stream === undefined || !this.#admitMessage(stream, size)) return;
    stream.partial = new PartialMessage(
      size,
      this.#owner.pool,
      stream.memoryHolding,
      stream.limits.maxReceiveMessageBytes,
    );
    stream.admitPartial();
  }

  #admitMessage(stream: MessageStream, size: number): boolean {
    if (this.#serving === undefined && !stream.isAnswered) throw new Violation('a message before its headers');
    return stream.admitMessage(size);
  }

  #part(stream: MessageStream | undefined, bytes: Uint8Array, start: number, end: number): void {
    if (start === end) throw new Violation('an empty PART');
    if (stream?.partial === undefined) {
      if (stream?.isReading) throw new Violation('a PART without a BEGIN');
      return;
    }
    const { partial } = stream;
    if (end - start > partial.missing) throw new Violation('more parts than it announced');
    partial.append(bytes, start, end);
    if (partial.missing > 0) return;
    stream.partial = undefined;
    stream.receiveMessage(partial.take());
  }

  #cancel(stream: MessageStream | undefined): void {
    if (stream?.isAnswered === false && this.#serving?.mayReset(performance.now()) === false) {
      throw new Violation('too many calls that it cancelled at once');
    }
    stream?.receiveCancel();
  }

  /** The stream, unless it has ended here, for a record that may not come amid the parts of a message. */
  #between(id: number): MessageStream | undefined {
    const stream = this.#owner.outbox.streams.get(id);
    if (stream?.partial !== undefined) throw new Violation('a record amid the parts of a message');
    return stream;
  }

  #checkSender(sender: 'client' | 'server', kind: number): void {
    if ((sender === 'server') !== (this.#serving === undefined)) throw unexpected(kind);
  }
}

function checkLength(length: number, limit: number): void {
  if (length > limit) throw new Violation(`a record of ${length} bytes, where ${limit} is the most`);
}

function unexpected(kind: number): Violation {
  return new Violation(`an unexpected record of kind ${kind}`);
}

function foreign(): Violation {
  return new Violation('something other than the greeting of Switchyard’s message protocol');
}
