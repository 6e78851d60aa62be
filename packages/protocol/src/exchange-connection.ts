import { BaseConnection, type BaseStream, type Peer, type ShutdownReason, type Status } from '@switchyard/core';
import type { Dialect, DialectChooser } from './dialect.js';
import type { Exchange } from './exchange.js';
import { type ExchangeSettings, ExchangeStream } from './exchange-stream.js';
import { grpcDialect } from './grpc.js';
import { type HeaderSection, sectionOf } from './headers/header-section.js';
import type { Fields } from './headers/metadata-fields.js';
import { maxRequestHeaderBytes } from './headers/read-request.js';
import { Refusal } from './headers/write-response.js';

/** A server's connection whose calls arrive as exchanges. A subclass pings, drains and closes what carries them. */
export abstract class ExchangeConnection extends BaseConnection {
  readonly #settings: ExchangeSettings;
  /** Why the server takes no calls here, if another connection would fare no better. */
  #refusal: Status | undefined;

  constructor(peer: Peer, settings: ExchangeSettings) {
    super(peer);
    this.#settings = settings;
  }

  /**
   * Makes a call of a request, or refuses it. `headers` are as HTTP/2 has them: pseudo-headers first, names in lower
   * case, and none that is about the connection.
   */
  serve(exchange: Exchange, headers: Fields, dialect: Dialect | DialectChooser = grpcDialect): void {
    const { limits } = this.#settings;
    this.heard();
    const section = sectionOf(headers, maxRequestHeaderBytes(limits));
    if (section.malformation !== undefined) {
      exchange.reset('malformed');
      return;
    }
    const chosen = typeof dialect === 'function' ? dialect(section) : dialect;
    serveExchange(this, exchange, section, chosen, this.#settings, this.#refusal);
  }

  override shutdown(reason: ShutdownReason): void {
    if (!reason.reconnect) this.#refusal = reason.status;
    super.shutdown(reason);
  }

  protected createStream(): BaseStream {
    throw new Error('a server starts no calls');
  }
}

/**
 * Makes a call of a well-formed request, or refuses it, and returns whether it became one. If the connection takes no
 * more calls, the client is given `refusal`, or without that is told to try another connection.
 */
export function serveExchange(
  connection: BaseConnection,
  exchange: Exchange,
  section: HeaderSection,
  dialect: Dialect,
  settings: ExchangeSettings,
  refusal?: Status,
): boolean {
  const { compressors } = settings;
  const head = dialect.readRequest(section, compressors);
  if (head instanceof Refusal) {
    dialect.refuse(exchange, head, compressors);
    return false;
  }
  const translator = dialect.translate(exchange, head, compressors);
  const stream = new ExchangeStream(exchange, translator, head, settings);
  const isTaken = connection.receiveStream(stream, head);
  if (isTaken) stream.watch(connection);
  else if (refusal !== undefined) translator.sendStatus(refusal);
  else exchange.reset('refused');
  return isTaken;
}
