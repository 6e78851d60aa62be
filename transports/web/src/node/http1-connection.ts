import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Code, type Peer, type Status } from '@switchyard/core';
import { nextTurn, Timer } from '@switchyard/core/internal';
import type { DialectChooser, ExchangeSettings } from '@switchyard/protocol';
import { PlainConnection } from '../exchanges/connection.js';
import { fieldsOf, Http1Exchange } from '../exchanges/http1.js';

/** From one response to the end of the next request's headers. Balancers commonly keep a connection for 60 s. */
const IDLE_MS = 65_000;
/** For a request whose body has stopped coming. */
const SILENCE_MS = 30_000;
/** How long the last response may take to leave. */
const LINGER_MS = 1000;
/** A client that was answered this recently may have its next request on the way. */
const REUSE_MS = 250;

export const SOCKET_CLOSED: Status = { code: Code.UNAVAILABLE, message: 'the connection was closed' };

/** An HTTP/1.1 socket of a listener's own, which it therefore times and closes. */
export class Http1Connection extends PlainConnection {
  readonly #choose: DialectChooser;
  #socket: Socket | undefined;
  #timer: Timer;
  /** The latest, until its response is over. */
  #response: ServerResponse | undefined;
  #isDraining = false;
  #reuseTimer: Timer | undefined;

  constructor(socket: Socket, peer: Peer, settings: ExchangeSettings, choose: DialectChooser) {
    super(peer, settings);
    this.#socket = socket;
    this.#choose = choose;
    this.#timer = new Timer(SILENCE_MS, this.#checkTime);
    socket.once('close', this.release);
  }

  /** Whether a response has begun, or is owed to a whole request, so that no other may be written. */
  get isAnswering(): boolean {
    const response = this.#response;
    // A response has no socket while it waits behind an earlier one.
    return response !== undefined && (response.headersSent || response.req.complete || response.socket === null);
  }

  receiveRequest(request: IncomingMessage, response: ServerResponse): void {
    this.#response = response;
    response.on('close', () => {
      if (this.#response !== response) return;
      this.#response = undefined;
      this.heard();
      if (this.#isDraining) this.drain();
    });
    if (this.#isDraining) response.shouldKeepAlive = false;
    this.serve(new Http1Exchange(request, response), fieldsOf(request), this.#choose);
    if (this.#isDraining) this.seal();
  }

  /** The socket has closed, or has become a WebSocket. */
  readonly release = (): void => {
    this.#socket = undefined;
    this.#timer.cancel();
    this.lose(SOCKET_CLOSED);
    this.terminated();
  };

  /** Only a response can tell a client not to use the connection again, so one more request may be served. */
  protected override drain(): void {
    const response = this.#response;
    this.#isDraining = true;
    this.#reuseTimer?.cancel();
    if (!this.isOpen) return;
    if (response === undefined) {
      this.#reuseTimer = new Timer(this.lastHeardAt + REUSE_MS - performance.now(), () => this.seal(), true, 'real');
    } else if (!response.headersSent) {
      response.shouldKeepAlive = false;
      this.seal();
    }
  }

  /** In the next turn, so that a status which is being sent now leaves first. */
  protected override destroy(flush: boolean): void {
    const socket = this.#socket;
    this.#reuseTimer?.cancel();
    if (socket === undefined) return;
    this.#timer.cancel();
    this.#timer = new Timer(LINGER_MS, () => socket.destroy());
    nextTurn(() => (flush ? socket.destroySoon() : socket.destroy()));
  }

  readonly #checkTime = (): void => {
    const request = this.#response?.req;
    // While the server holds a request back, or works on it, the client owes nothing.
    if (request?.complete || request?.isPaused()) this.heard();
    const leftMs = this.lastHeardAt + (request === undefined ? IDLE_MS : SILENCE_MS) - performance.now();
    if (leftMs > 0) this.#timer = new Timer(Math.min(leftMs, SILENCE_MS), this.#checkTime);
    else this.lose({ code: Code.UNAVAILABLE, message: 'the client did not send a whole request in time' });
  };
}
