import type { Http2Session, ServerHttp2Stream } from 'node:http2';
import { Code, type ShutdownReason } from '@switchyard/core';
import type { MemoryAccount } from '@switchyard/core/internal';
import {
  type Dialect,
  type DialectChooser,
  ExchangeConnection,
  type ExchangeSettings,
  grpcDialect,
  Refusal,
} from '@switchyard/protocol';
import { ErrorCode } from '../h2/protocol.js';
import { NodeHttp2Exchange } from './exchange.js';
import type { SessionOutput } from './outbox.js';
import { peerOfSession } from './peer.js';

export interface MountSettings extends ExchangeSettings {
  readonly maxBufferedBytes: number;
}

/** The gRPC calls of one HTTP/2 session. Other routes share the session, so it is only ever closed gracefully. */
export class MountedConnection extends ExchangeConnection {
  readonly #session: Http2Session;
  readonly #settings: MountSettings;
  readonly #output: SessionOutput = { handedOver: 0 };

  constructor(session: Http2Session, settings: MountSettings) {
    super(peerOfSession(session), settings);
    this.#session = session;
    this.#settings = settings;
    session.once('close', () => this.lose({ code: Code.UNAVAILABLE, message: 'the connection was closed' }));
  }

  receiveRequest(
    raw: ServerHttp2Stream,
    rawHeaders: readonly string[],
    dialect: Dialect | DialectChooser = grpcDialect,
    ifBodyIsTaken: Dialect = BODY_TAKEN_DIALECT,
  ): void {
    this.serve(new NodeHttp2Exchange(raw, this.#output), rawHeaders, raw.readableDidRead ? ifBodyIsTaken : dialect);
  }

  /** Node's GOAWAY has one step, so no later stream can arrive. */
  override shutdown(reason: ShutdownReason): void {
    super.shutdown(reason);
    this.seal();
  }

  protected override onAccountOpened(account: MemoryAccount): void {
    account.limitTo(this.#settings.maxBufferedBytes);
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
const BODY_TAKEN_DIALECT: Dialect = { ...grpcDialect, readRequest: () => BODY_TAKEN };
