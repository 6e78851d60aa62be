import { type ClientConnectionEvents, Code, type ConnectOptions, type Peer } from '@switchyard/core';
import { type HostPort, messageOf, printable, Timer, type TlsTerms } from '@switchyard/core/toolkit';
import { CallingConnection, type ClientExchange } from '@switchyard/protocol';
import { ClientRequest, type RequestQueue } from './client-request.js';
import { ErrorCode } from './h3/errors.js';
import type { Http3Settings } from './options.js';
import { dial } from './quic/dial.js';
import type { LinkListener, QuicLink } from './quic/link.js';
import type { QuicStream } from './quic/stream.js';
import { LAST_REQUEST_ID, Session } from './session.js';

/** How long calls wait for a stream that the server owes. quiche does not send MAX_STREAMS again if it is lost. */
const STARVED_MS = 2000;

export class Http3ClientConnection extends CallingConnection implements LinkListener, RequestQueue {
  readonly #settings: Http3Settings;
  readonly #waiting = new Set<ClientRequest>();
  readonly #open = new Set<ClientRequest>();
  readonly #dialling = new AbortController();
  #link: QuicLink | undefined;
  #isDialling = true;
  #session!: Session;
  #nextId = 0;
  #starvation: Timer | undefined;

  constructor(
    target: HostPort,
    terms: TlsTerms,
    { endpoint, pool, userAgent }: ConnectOptions,
    events: ClientConnectionEvents,
    settings: Http3Settings,
  ) {
    const { compressors, maxHeaderListBytes } = settings;
    const peer: Peer = { address: `h3:${endpoint}`, localAddress: 'h3:', securityLevel: 'privacy' };
    super(peer, events, { pool, userAgent, compressors, maxHeaderListBytes, isSecure: true });
    this.#settings = settings;
    const onDialled = (link: QuicLink): void => {
      this.#link = link;
      this.#isDialling = false;
      if (!this.isOpen) this.destroy();
    };
    dial(target, terms, settings, this, this.#dialling.signal).then(onDialled, (error) => {
      this.#isDialling = false;
      this.onLost(messageOf(error));
      this.terminated();
    });
  }

  onSecure(peer: Peer): void {
    // A server sends its settings only once it has accepted this side's certificate.
    this.#session = new Session('client', this.#link as QuicLink, this.#settings.maxHeaderListBytes, {
      onSettings: () => this.ready(peer),
      onGoAway: (id, hint) => this.#onGoAway(id, hint && printable(hint)),
    });
  }

  onStream(id: number): QuicStream {
    return this.#session.adoptOneWayStream(id);
  }

  onHeard(): void {
    this.heard();
    this.#openWaiting();
  }

  onLost(message: string): void {
    this.lose({ code: Code.UNAVAILABLE, message });
  }

  onClosed(): void {
    this.terminated();
  }

  admit(request: ClientRequest): void {
    this.#waiting.add(request);
    if (this.#waiting.size === 1) this.#openWaiting();
  }

  forget(request: ClientRequest): void {
    if (!this.#open.delete(request)) this.#waiting.delete(request);
    this.#watchForStarvation();
  }

  protected createExchange(): ClientExchange {
    return new ClientRequest(this.#session, this);
  }

  /** A client's GOAWAY would be about pushes. It just closes the connection after its last call. */
  protected transmitShutdown(): void {}

  protected transmitPing(): void {
    this.#link?.ping(() => this.receivePong());
  }

  protected destroy(): void {
    this.#starvation?.cancel();
    if (this.#link !== undefined) this.#link.close(ErrorCode.H3_NO_ERROR);
    else if (this.#isDialling) this.#dialling.abort();
    else this.terminated();
  }

  #openWaiting(): void {
    for (const request of this.#waiting) {
      if (this.#session.link.quiche.peerStreamsLeftBidi() === 0) break;
      this.#waiting.delete(request);
      this.#open.add(request);
      const id = this.#nextId;
      this.#nextId += 4;
      request.open(id);
      if (id === LAST_REQUEST_ID) void Promise.resolve().then(() => this.#retire('it has carried a million calls'));
    }
    this.#watchForStarvation();
  }

  #watchForStarvation(): void {
    if (this.#waiting.size === 0 || this.#starvation !== undefined || !this.isOpen) return;
    const [nextId, openCount] = [this.#nextId, this.#open.size];
    const check = (): void => {
      this.#starvation = undefined;
      const isOwed = openCount < this.#session.link.quiche.stats().peerInitialMaxStreamsBidi;
      if (isOwed && this.#nextId === nextId && this.#waiting.size > 0) this.#retire('the server allows no more calls');
      else this.#watchForStarvation();
    };
    this.#starvation = new Timer(STARVED_MS, check, false, 'real');
  }

  #retire(why: string): void {
    const status = { code: Code.UNAVAILABLE, message: `the connection is being replaced, because ${why}` };
    this.shutdown({ status, reconnect: true });
    for (const request of this.#waiting) request.fail(status, 'unsent');
  }

  #onGoAway(firstRefusedId: number, hint: string | undefined): void {
    const status = { code: Code.UNAVAILABLE, message: 'the server is closing the connection' };
    this.receiveShutdown(hint);
    for (const request of this.#waiting) request.fail(status, 'unsent');
    for (const request of this.#open) if (request.stream.id >= firstRefusedId) request.fail(status, 'refused');
  }
}
