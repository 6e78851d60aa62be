import { Code, type Peer, type ShutdownReason } from '@switchyard/core';
import { ExchangeConnection, type ExchangeSettings, type Fields, maxRequestHeaderBytes } from '@switchyard/protocol';
import { goAwayFrames } from './h3/control.js';
import { ErrorCode } from './h3/errors.js';
import type { QuicLink } from './quic/link.js';
import type { QuicStream } from './quic/stream.js';
import { StreamWatch } from './quic/stream-watch.js';
import { type RequestHost, ServerRequest } from './server-request.js';
import { LAST_REQUEST_ID, Session } from './session.js';

/** In a first GOAWAY, which refuses nothing. */
const BEYOND_ALL_IDS = 2 ** 52;

export class Http3ServerConnection extends ExchangeConnection implements RequestHost {
  readonly #link: QuicLink;
  readonly #session: Session;
  readonly #watch: StreamWatch;
  readonly #requests = new Map<number, ServerRequest>();
  #nextId = 0;
  /** How many requests below `#nextId` have been read or given up. Packets may overtake one another. */
  #arrivals = 0;
  #firstRefusedId = BEYOND_ALL_IDS;
  #isLinkClosed = false;

  constructor(link: QuicLink, peer: Peer, settings: ExchangeSettings, maxConcurrentStreams: number) {
    super(peer, settings);
    this.#link = link;
    this.#session = new Session('server', link, maxRequestHeaderBytes(settings.limits), {
      onCancel: (id) => this.#requests.get(id)?.reset('cancelled'),
    });
    this.#watch = new StreamWatch(link, Math.ceil(maxConcurrentStreams / 4), () => this.#retire());
  }

  onStream(id: number): QuicStream {
    if (id % 4 !== 0) return this.#session.adoptOneWayStream(id);
    const request = new ServerRequest(this.#session, this);
    const stream = request.stream.adopt(id);
    this.#requests.set(id, request);
    if (id >= this.#firstRefusedId) request.reset('refused');
    else this.#nextId = Math.max(this.#nextId, id + 4);
    if (id > LAST_REQUEST_ID) this.#retire();
    return stream;
  }

  onRequest(request: ServerRequest, headers: Fields): void {
    this.serve(request, headers);
    this.#countArrival();
  }

  onRequestOver({ stream: { id }, hasHeaders }: ServerRequest, isClean: boolean): void {
    this.#requests.delete(id);
    if (!isClean) this.#watch.doubt(id);
    if (!hasHeaders && id < this.#firstRefusedId) this.#countArrival();
  }

  onHeard(): void {
    this.heard();
    this.#watch.lookForStops();
  }

  onClosed(): void {
    this.#isLinkClosed = true;
    this.terminated();
  }

  /** RFC 9114, section 5.2: the requests that were on their way get a round trip in which to arrive. */
  protected transmitShutdown({ hint }: ShutdownReason): void {
    this.#session.send(goAwayFrames(BEYOND_ALL_IDS, hint));
    this.#link.ping(() => {
      this.#firstRefusedId = this.#nextId;
      this.#session.send(goAwayFrames(this.#nextId));
      this.#sealIfAllArrived();
    });
  }

  protected transmitPing(): void {
    this.#link.ping(() => this.receivePong());
  }

  protected destroy(flush: boolean): void {
    this.#watch.stop();
    if (this.#isLinkClosed) this.terminated();
    else if (flush) this.#link.closeWhenDelivered();
    else this.#link.close(ErrorCode.H3_NO_ERROR);
  }

  #countArrival(): void {
    this.#arrivals++;
    this.#sealIfAllArrived();
  }

  #sealIfAllArrived(): void {
    if (this.#arrivals === this.#firstRefusedId / 4) this.seal();
  }

  #retire(): void {
    this.shutdown({ status: { code: Code.UNAVAILABLE, message: 'the connection is being replaced' }, reconnect: true });
  }
}
