import { type BaseConnection, type BufferPool, Code, type Limits, type Status } from '@switchyard/core';
import { PartialMessage, printable } from '@switchyard/core/internal';
import type { FrameHandler } from '../rings/ring.js';
import type { RingPair } from '../rings/ring-pair.js';
import { FieldReader, readMetadata } from '../wire/fields.js';
import { FIRST_OPTIONAL_FRAME, Frame, Reset, Violation } from '../wire/frames.js';
import { readHead, readStatus } from '../wire/payloads.js';
import { ReceivedRoutes } from '../wire/routes.js';
import { BlockBuffer } from './block-buffer.js';
import { MessageCopier } from './message-copier.js';
import type { Outbox } from './outbox.js';
import type { ShmStream } from './stream.js';
import type { StreamTable } from './stream-table.js';

/** What a head or a status may hold beside its metadata. */
const MAX_TEXT_BYTES = 1024 * 1024;
const REFUSED: Status = {
  code: Code.UNAVAILABLE,
  message: 'the server is closing the connection and refused the call',
};
const NO_MEMORY: Status = { code: Code.RESOURCE_EXHAUSTED, message: 'there is no memory to map the received message' };

/** Checks each frame that arrives, and takes it to its stream or to the connection. */
export class Inbox implements FrameHandler {
  readonly #connection: BaseConnection;
  readonly #rings: RingPair;
  readonly #streams: StreamTable;
  readonly #outbox: Outbox;
  readonly #pool: BufferPool;
  readonly #bytes: Buffer;
  readonly #copier: MessageCopier;
  /** Set on a server alone. */
  readonly #serverLimits: Limits | undefined;
  readonly #routes = new ReceivedRoutes();

  constructor(
    connection: BaseConnection,
    rings: RingPair,
    streams: StreamTable,
    pool: BufferPool,
    serverLimits?: Limits,
  ) {
    this.#connection = connection;
    this.#rings = rings;
    this.#streams = streams;
    this.#outbox = streams.outbox;
    this.#pool = pool;
    this.#bytes = rings.mapping.bytes;
    this.#copier = new MessageCopier(rings.mapping, pool);
    this.#serverLimits = serverLimits;
  }

  onFrame(type: number, id: number, start: number, length: number): boolean {
    if (!this.#connection.isOpen) return false;
    switch (type) {
      case Frame.MESSAGE:
        this.#message(this.#between(id), start, length);
        break;
      case Frame.HEAD:
      case Frame.HEADERS:
      case Frame.STATUS:
        this.#fields(this.#streamForFields(type, id), type, this.#bytes, start, start + length);
        break;
      case Frame.HALF_CLOSE:
        this.#checkSender('client', type);
        this.#between(id)?.receiveHalfClose();
        break;
      case Frame.CREDIT:
        this.#streams.get(id)?.receiveCredit(this.#number(start, length, 0));
        break;
      case Frame.RESET:
        this.#reset(this.#streams.get(id), this.#number(start, length, 0));
        break;
      case Frame.BLOCK:
        this.#block(this.#between(id), this.#number(start, length, 0), this.#number(start, length, 1));
        break;
      case Frame.BEGIN:
        this.#begin(id, this.#number(start, length, 0), this.#number(start, length, 1));
        break;
      case Frame.PART:
        this.#part(this.#streams.get(id), start, length);
        break;
      default:
        this.#connectionFrame(type, start, length);
    }
    // Once the peer has gone, all that it left in the ring is read.
    return !this.#connection.memoryAccount.isPaused || !this.#rings.isOpen;
  }

  onBatchEnd(): void {
    this.#copier.endRun();
  }

  #connectionFrame(type: number, start: number, length: number): void {
    switch (type) {
      case Frame.FREE:
        this.#outbox.blocks.takeBack(this.#number(start, length, 0));
        break;
      case Frame.ROUTE:
        this.#checkSender('client', type);
        this.#routes.define(new FieldReader(this.#bytes, start, start + length), length);
        break;
      case Frame.PING:
        this.#outbox.signal(Frame.PONG, 0);
        break;
      case Frame.PONG:
        this.#connection.receivePong();
        break;
      case Frame.SHUTDOWN:
        this.#connection.receiveShutdown(
          printable(new FieldReader(this.#bytes, start, start + length).text()) || undefined,
        );
        break;
      default:
        if (type < FIRST_OPTIONAL_FRAME || type > 0xff) throw unexpected(type);
    }
  }

  #message(stream: ShmStream | undefined, start: number, length: number): void {
    if (stream?.admitMessage(length)) stream.receiveMessage(this.#copier.copy(stream.id, start, length));
  }

  /** A large one stays where it lies until it is read. */
  #block(stream: ShmStream | undefined, offset: number, size: number): void {
    const area = this.#rings.peerArea;
    if (offset + size > area.size) throw new Violation('a block that is outside its area');
    const free = (): void => this.#outbox.signal(Frame.FREE, 0, offset);
    if (!stream?.admitMessage(size)) {
      free();
    } else if (area.populate(offset + size) === 'failed') {
      free();
      stream.fail(NO_MEMORY);
    } else {
      stream.unreadBlocks ??= new Set();
      stream.receiveMessage(new BlockBuffer(this.#rings, { offset, size, free }, this.#pool, stream.unreadBlocks));
    }
  }

  #begin(id: number, type: number, size: number): void {
    if (size === 0) throw new Violation('a BEGIN for an empty payload');
    const stream = type === Frame.MESSAGE ? this.#between(id) : this.#streamForFields(type, id);
    if (stream === undefined) return;
    if (type === Frame.MESSAGE ? stream.admitMessage(size) : admitFields(stream, size)) {
      stream.partial = new PartialMessage(size, this.#pool, stream.memoryHolding, stream.limits.maxReceiveMessageBytes);
      stream.partialType = type;
      stream.admitPartial();
    }
  }

  #part(stream: ShmStream | undefined, start: number, length: number): void {
    if (stream?.partial === undefined) {
      if (stream?.isReading) throw new Violation('a PART without a BEGIN');
      return;
    }
    const { partial, partialType: type } = stream;
    if (length > partial.missing) throw new Violation('more parts than it announced');
    partial.append(this.#bytes, start, start + length);
    if (partial.missing > 0) return;
    const whole = partial.take();
    stream.partial = undefined;
    if (type === Frame.MESSAGE) {
      stream.receiveMessage(whole);
    } else {
      const payload = Buffer.allocUnsafe(whole.remaining);
      whole.readInto(payload, 0, payload.length);
      whole.release();
      this.#fields(stream, type, payload, 0, payload.length);
    }
  }

  #streamForFields(type: number, id: number): ShmStream | undefined {
    if (type !== Frame.HEAD && type !== Frame.HEADERS && type !== Frame.STATUS) throw unexpected(type);
    this.#checkSender(type === Frame.HEAD ? 'client' : 'server', type);
    return this.#serverLimits === undefined ? this.#between(id) : this.#streams.accept(id, this.#serverLimits);
  }

  #fields(stream: ShmStream | undefined, type: number, bytes: Buffer, start: number, end: number): void {
    if (stream === undefined) return;
    if (type === Frame.HEADERS) {
      stream.receiveHeaders(readMetadata(bytes, start, end));
    } else if (type === Frame.STATUS) {
      stream.receiveStatus(readStatus(bytes, start, end));
    } else if (!this.#connection.receiveStream(stream, readHead(bytes, start, end, this.#routes))) {
      this.#outbox.signal(Frame.RESET, stream.id, Reset.REFUSED);
      stream.dispose();
    }
  }

  #reset(stream: ShmStream | undefined, reason: number): void {
    if (reason === Reset.REFUSED && this.#serverLimits === undefined) stream?.receiveStatus(REFUSED, 'refused');
    else stream?.receiveCancel();
    stream?.dispose();
  }

  /** The stream, unless it has ended here, for a frame that may not come amid the parts of another. */
  #between(id: number): ShmStream | undefined {
    const stream = this.#streams.get(id);
    if (stream?.partial !== undefined) throw new Violation('a frame amid the parts of another');
    return stream;
  }

  #checkSender(sender: 'client' | 'server', type: number): void {
    if ((sender === 'server') !== (this.#serverLimits === undefined)) throw unexpected(type);
  }

  /** One of the 32-bit numbers that a payload starts with. */
  #number(start: number, length: number, index: number): number {
    if (length < 4 * index + 4) throw new Violation('a frame that is too short for its type');
    return this.#bytes.readUInt32LE(start + 4 * index);
  }
}

/** Spends no memory on what cannot be within the limit. The exact check is made once the metadata has been read. */
function admitFields(stream: ShmStream, size: number): boolean {
  const limit = stream.limits.maxMetadataBytes;
  if (size <= limit + MAX_TEXT_BYTES) return true;
  stream.fail({
    code: Code.RESOURCE_EXHAUSTED,
    message: `the received metadata and text are ${size} bytes, over the limit of ${limit}; send less or raise maxMetadataBytes`,
  });
  return false;
}

function unexpected(type: number): Violation {
  return new Violation(`an unexpected frame of type 0x${type.toString(16)}`);
}
