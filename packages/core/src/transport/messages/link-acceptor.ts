import type { Peer } from '../../contract/connection.js';
import type { Acceptor, ListenOptions } from '../../contract/provider.js';
import { readHostPort } from '../../util/host-port.js';
import type { RateLimit } from '../../util/token-bucket.js';
import { Code, type Status } from '../../values/status.js';
import { PendingHandshakes } from '../pending-handshakes.js';
import { ResetGuards } from '../reset-guards.js';
import { type ConnectionSettings, MessageConnection } from './connection.js';
import type { Serving } from './inbox.js';
import { checkLink, type MessageLink } from './message-link.js';
import { MAX_FRAME_BYTES, VERSION, Violation } from './protocol.js';

const RESET_LIMIT: RateLimit = { burst: 20_000, perSecond: 5000 };

export interface AcceptorSettings extends Pick<ListenOptions, 'limits' | 'pool' | 'onHandshakeFailure'> {
  readonly accept: Acceptor;
  readonly frameBytes?: number | undefined;
}

/** Turns the links that arrive at one listener into connections of its server. */
export class LinkAcceptor {
  readonly #settings: AcceptorSettings;
  readonly #handshakes = new PendingHandshakes();
  readonly #resetGuards = new ResetGuards(RESET_LIMIT);
  #isClosed = false;

  constructor(settings: AcceptorSettings) {
    this.#settings = settings;
  }

  /** `defaults` stands for what the link does not know of its ends. */
  serve(link: MessageLink, defaults: Peer): void {
    checkLink(link, 'accept must be given');
    const { limits, pool, frameBytes = MAX_FRAME_BYTES, accept, onHandshakeFailure } = this.#settings;
    const peer = { ...defaults, ...link.peer };
    const host = readHostPort(peer.address.replace(/^[^:]*:(\/\/)?/, ''))?.host;
    const serving = { limits, mayReset: this.#resetGuards.forConnection(host, performance.now()) };
    const finish = this.#handshakes.begin((problem) => connection.refuse(problem));
    const connection = new MessageServerConnection({ peer, pool, frameBytes }, serving, accept, (failure) => {
      finish();
      if (failure !== undefined) onHandshakeFailure?.(peer.address, failure);
    });
    connection.attach(link);
    if (this.#isClosed) this.close();
  }

  /** Drops the unfinished handshakes, and any link that comes later. */
  close(): void {
    this.#isClosed = true;
    this.#handshakes.dropAll();
  }
}

/** Waits for the client's greeting, and then offers itself to the server. */
class MessageServerConnection extends MessageConnection {
  readonly #accept: Acceptor;
  #onHandshakeEnd: ((failure?: Status) => void) | undefined;

  constructor(settings: ConnectionSettings, serving: Serving, accept: Acceptor, onEnd: (failure?: Status) => void) {
    super(settings, undefined, serving);
    this.#accept = accept;
    this.#onHandshakeEnd = onEnd;
  }

  /** Without a problem, nobody is told. */
  refuse(problem: string | undefined): void {
    if (problem === undefined) this.#endHandshake();
    this.fail({ code: Code.UNAVAILABLE, message: problem ?? 'the listener has closed' });
  }

  /** A client of a later version is answered with this one, and decides whether it can go on. */
  onHello(version: number): void {
    if (version < VERSION) throw new Violation(`version ${version} of the protocol, and this server has ${VERSION}`);
    this.#endHandshake();
    this.greet();
    this.offer(this.#accept);
  }

  protected override fail(status: Status): void {
    this.#endHandshake(status);
    super.fail(status);
  }

  protected override destroy(flush: boolean): void {
    this.#endHandshake();
    super.destroy(flush);
  }

  #endHandshake(failure?: Status): void {
    const onEnd = this.#onHandshakeEnd;
    this.#onHandshakeEnd = undefined;
    onEnd?.(failure);
  }
}
