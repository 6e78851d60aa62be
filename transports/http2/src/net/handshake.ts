import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { Code, type ServerConnection, type Status } from '@switchyard/core';
import { affordsConnection, nextTurn, PeerTimeout, printable } from '@switchyard/core/internal';

const LEFT_DURING_TLS = 'the client hung up during the TLS handshake; it may not trust the certificate, or its names';
const TOO_MANY = 'too many handshakes are unfinished, and this was the oldest';

/** Not a closure, which would keep the handshake for as long as the Duplex lives. */
function ignore(): void {}

/** A client's Duplex from its arrival until it is a connection: TLS, if any, and then the HTTP/2 greeting. */
export class Handshake {
  /** Set when the greeting begins. */
  connection: ServerConnection | undefined;

  readonly #duplex: Duplex;
  readonly #pending: Set<Handshake>;
  readonly #timeout: PeerTimeout;
  readonly #onFailure: (status: Status) => void;

  /** A handshake stays in `pending` until it is over. */
  constructor(duplex: Duplex, pending: Set<Handshake>, timeoutMs: number, onFailure: (status: Status) => void) {
    // The oldest gives way, so that silent Duplexes cannot keep out one that would finish at once.
    if (!affordsConnection(pending.size)) pending.values().next().value?.fail(TOO_MANY);
    this.#duplex = duplex;
    this.#pending = pending.add(this);
    this.#onFailure = onFailure;
    this.#timeout = new PeerTimeout(timeoutMs, () =>
      this.fail(`no handshake within ${timeoutMs} ms (handshakeTimeoutMs)`),
    );
    duplex.on('close', this.#onClose).on('error', ignore);
  }

  get isOver(): boolean {
    return !this.#pending.has(this);
  }

  finish(): void {
    this.#timeout.cancel();
    this.#pending.delete(this);
    this.#duplex.off('close', this.#onClose);
  }

  /** Closes the Duplex, and tells nobody. */
  drop(): void {
    this.finish();
    this.#duplex.destroy();
  }

  fail(message: string, cause?: unknown): void {
    if (this.isOver) return;
    this.drop();
    this.#onFailure({ code: Code.UNAVAILABLE, message: printable(message), cause });
  }

  readonly #onClose = (): void => {
    // Balancers probe a port by connecting and leaving, which is no failure.
    if ((this.#duplex as Partial<Socket>).bytesRead === 0) this.finish();
    // TLS and HTTP/2 know more, once they too have heard. A connection that has failed gives a ping its reason.
    else nextTurn(() => this.#explainClose());
  };

  #explainClose(): void {
    if (this.connection === undefined) this.fail(LEFT_DURING_TLS);
    else this.connection.ping((reason) => reason && this.fail(reason.message, reason.cause));
  }
}
