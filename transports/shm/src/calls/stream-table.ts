import type { BaseConnection, Limits } from '@switchyard/core';
import { IdTable, type MemoryAccount, Roster } from '@switchyard/core/internal';
import type { Terms } from '../rings/layout.js';
import { Frame, MAX_STREAM_ID, Violation } from '../wire/frames.js';
import { SentRoutes } from '../wire/routes.js';
import type { Outbox } from './outbox.js';
import { ShmStream, type StreamHome } from './stream.js';

/** A connection's streams by id, and on a client, the calls that wait because the server allows no more. */
export class StreamTable implements StreamHome {
  readonly outbox: Outbox;
  readonly routes: SentRoutes;
  readonly windowBytes: number;

  readonly #connection: BaseConnection;
  readonly #maxStreams: number;
  readonly #open = new IdTable<ShmStream>();
  readonly #waiting = new Roster<ShmStream>();
  #lastId = 0;

  constructor(connection: BaseConnection, outbox: Outbox, { windowBytes, maxStreams }: Terms) {
    this.#connection = connection;
    this.outbox = outbox;
    this.routes = new SentRoutes((payload) => outbox.signal(Frame.ROUTE, 0, payload));
    this.windowBytes = windowBytes;
    this.#maxStreams = maxStreams;
  }

  get memoryAccount(): MemoryAccount {
    return this.#connection.memoryAccount;
  }

  get(id: number): ShmStream | undefined {
    return this.#open.get(id);
  }

  /** Client side. */
  create(limits: Limits): ShmStream {
    const stream = new ShmStream(this, limits);
    if (this.#open.size < this.#maxStreams) this.#assignId(stream);
    else stream.waiting = this.#waiting.add(stream);
    return stream;
  }

  /** Server side. */
  accept(id: number, limits: Limits): ShmStream {
    if (id <= 0 || this.get(id) !== undefined) throw new Violation(`a call with the id ${id >>> 0}, which is not free`);
    if (this.#open.size >= this.#maxStreams) throw new Violation(`more than ${this.#maxStreams} calls at once`);
    const stream = new ShmStream(this, limits);
    stream.id = id;
    stream.isAnnounced = true;
    this.#open.add(id, stream);
    return stream;
  }

  remove(stream: ShmStream): void {
    if (stream.waiting !== undefined) {
      this.#waiting.remove(stream.waiting);
      stream.waiting = undefined;
      return;
    }
    this.#open.delete(stream.id);
    const next = this.#waiting.first;
    if (next === undefined) return;
    this.remove(next);
    this.#assignId(next);
    this.outbox.resume(next);
  }

  admitPartials(): void {
    for (const stream of this.#open.values()) stream.admitPartial();
  }

  /** The calls of which the peer knows nothing yet. */
  unannounced(): ShmStream[] {
    return [...this.#open.values(), ...this.#waiting.toArray()].filter((stream) => !stream.isAnnounced);
  }

  /** Whether some call's head, or a part of it, has yet to enter the ring. */
  get hasUnsentHead(): boolean {
    if (this.#waiting.size > 0) return true;
    for (const stream of this.#open.values()) if (stream.backlog?.peek()?.type === Frame.HEAD) return true;
    return false;
  }

  /** Frees what is left when the connection has ended: calls whose heads never arrived whole. */
  clear(): void {
    for (const stream of this.#open.values()) stream.dispose();
  }

  #assignId(stream: ShmStream): void {
    do this.#lastId = this.#lastId === MAX_STREAM_ID ? 1 : this.#lastId + 1;
    while (this.get(this.#lastId) !== undefined);
    stream.id = this.#lastId;
    this.#open.add(stream.id, stream);
  }
}
