import type { Http2Session, ServerHttp2Stream } from 'node:http2';
import {
  BaseConnection,
  type BaseStream,
  type BufferPool,
  Code,
  type Limits,
  type ShutdownReason,
  type Status,
} from '@switchyard/core';
import type { MemoryAccount } from '@switchyard/core/internal';
import type { Compressors } from '../grpc/compression.js';
import { Field } from '../grpc/field.js';
import { HeaderSection } from '../grpc/header-section.js';
import { maxRequestHeaderBytes, Refusal, readRequest } from '../grpc/request.js';
import { ErrorCode } from '../h2/protocol.js';
import type { SessionOutput } from './outbox.js';
import { peerOfSession } from './peer.js';
import { Responder } from './responder.js';
import { MountedStream } from './stream.js';

export interface MountSettings {
  readonly limits: Limits;
  readonly pool: BufferPool;
  readonly compressors: Compressors;
  readonly maxBufferedBytes: number;
}

/** The gRPC calls of one HTTP/2 session. Other routes share the session, so it is only ever closed gracefully. */
export class MountedConnection extends BaseConnection {
  readonly #session: Http2Session;
  readonly #settings: MountSettings;
  readonly #output: SessionOutput = { handedOver: 0 };
  /** Why the server takes no calls here, if another connection would fare no better. */
  #refusal: Status | undefined;

  constructor(session: Http2Session, settings: MountSettings) {
    super(peerOfSession(session));
    this.#session = session;
    this.#settings = settings;
    session.once('close', () => this.lose({ code: Code.UNAVAILABLE, message: 'the connection was closed' }));
  }

  receiveRequest(raw: ServerHttp2Stream, rawHeaders: readonly string[]): void {
    const { limits, pool, compressors } = this.#settings;
    this.heard();
    const responder = new Responder(raw, compressors, this.#output);
    const section = new HeaderSection(maxRequestHeaderBytes(limits));
    for (let i = 0; i < rawHeaders.length; i += 2) {
      section.add(new Field(rawHeaders[i] as string, rawHeaders[i + 1] as string));
    }
    const head = raw.readableDidRead ? BODY_TAKEN : readRequest(section, compressors);
    if (section.malformation !== undefined) {
      responder.reset(ErrorCode.PROTOCOL_ERROR);
    } else if (head instanceof Refusal) {
      responder.refuse(head);
    } else {
      const stream = new MountedStream(responder, head, limits, pool, compressors);
      if (this.receiveStream(stream, head)) stream.watch(raw, this);
      else if (this.#refusal !== undefined) responder.sendStatus(this.#refusal);
      else responder.reset(ErrorCode.REFUSED_STREAM);
    }
  }

  /** Node's GOAWAY has one step, so no later stream can arrive. */
  override shutdown(reason: ShutdownReason): void {
    if (!reason.reconnect) this.#refusal = reason.status;
    super.shutdown(reason);
    this.seal();
  }

  protected override onAccountOpened(account: MemoryAccount): void {
    account.limitTo(this.#settings.maxBufferedBytes);
  }

  protected createStream(): BaseStream {
    throw new Error('a server starts no calls');
  }

  protected transmitShutdown({ hint }: ShutdownReason): void {
    if (this.#session.destroyed || this.#session.closed) return;
    this.#session.goaway(ErrorCode.NO_ERROR, undefined, hint === undefined ? undefined : Buffer.from(hint));
  }

  protected transmitPing(): void {
    const session = this.#session;
    if (session.destroyed) return;
    session.ping((error) => {
      if (error) return;
      this.heard();
      this.receivePong();
    });
  }

  protected destroy(): void {
    this.#session.close();
    this.terminated();
  }
}

const BODY_TAKEN = new Refusal(
  200,
  Code.INTERNAL,
  "the server's host has already read this request: mount the gRPC handler before anything that parses bodies",
);
