import type {
  ClientConnection,
  ClientConnectionEvents,
  ConnectionEvents,
  Peer,
  ServerConnectionEvents,
  ShutdownReason,
} from '../contract/connection.js';
import type { Acceptor } from '../contract/provider.js';
import type { CallHead, ClientStream, ClientStreamEvents } from '../contract/stream.js';
import { type Accounted, MEMORY_ACCOUNT, type MemoryAccount } from '../memory/account.js';
import { unbudgetedAccount } from '../memory/budget.js';
import { defer } from '../util/defer.js';
import { Roster, type RosterEntry } from '../util/roster.js';
import { Timer } from '../util/timer.js';
import { type Limits, metadataSizeFailure } from '../values/limits.js';
import { Code, type Status } from '../values/status.js';
import { checkMetadata, wrongArgument } from './arguments.js';
import type { BaseStream } from './base-stream.js';
import { unsentStream } from './unsent-stream.js';

/** How long a server waits to hear that its client has stopped starting calls. */
const SEAL_TIMEOUT_MS = 5000;

type State = 'connecting' | 'ready' | 'draining' | 'closing' | 'terminated';

/**
 * Both sides of the connection contract: the order of events, ownership of streams, pings and draining.
 *
 * To drain, each side transmits its shutdown once, on its own account or in answer to the peer's. The server
 * accepts streams until it has the client's, so a call that races the shutdown still runs, exactly once.
 */
export abstract class BaseConnection implements ClientConnection {
  lastHeardAt = performance.now();

  #peer: Peer;
  #state: State = 'connecting';
  #client: ClientConnectionEvents | undefined;
  #server: ServerConnectionEvents | undefined;
  #events: ConnectionEvents | undefined;
  readonly #streams = new Roster<BaseStream>();
  #reason: ShutdownReason | undefined;
  #isSealed = false;
  #sealTimer: Timer | undefined;
  #memoryAccount: MemoryAccount | undefined;
  readonly #pings: ((failure?: Status) => void)[] = [];

  /** A client passes its events and later calls `ready`. A server passes none and later calls `offer`. */
  constructor(peer: Peer, events?: ClientConnectionEvents) {
    this.#peer = peer;
    this.#client = events;
    this.#events = events;
  }

  /** Client side: makes the stream for a new call. Its `transmitHead` is called next. */
  protected abstract createStream(limits: Limits): BaseStream;
  protected abstract transmitShutdown(reason: ShutdownReason): void;
  /** The peer answers each ping, in order, with something that leads to `receivePong`. */
  protected abstract transmitPing(): void;
  /**
   * Closes the link, which the peer must notice, and calls `terminated` when nothing is left of it.
   * If `flush` is set, what was transmitted must arrive first. May be called again without `flush`, to hurry.
   */
  protected abstract destroy(flush: boolean): void;

  get peer(): Peer {
    return this.#peer;
  }

  get streamCount(): number {
    return this.#streams.size;
  }

  /** Whether anything that arrives still matters. */
  get isOpen(): boolean {
    return this.#state !== 'closing' && this.#state !== 'terminated';
  }

  /**
   * What this connection holds of its server's or channel's memory. On a server it exists from `offer` on.
   * @internal
   */
  get memoryAccount(): MemoryAccount {
    this.#memoryAccount ??= this.#openAccount();
    return this.#memoryAccount;
  }

  openStream(head: CallHead, limits: Limits, events: ClientStreamEvents): ClientStream {
    if (this.#state !== 'ready') {
      const message = this.#reason?.status.message ?? 'the connection is not ready';
      return unsentStream({ code: Code.UNAVAILABLE, message }, events);
    }
    const stream = this.createStream(limits);
    stream.join(this, this.#streams.add(stream));
    stream.startClient(head, events);
    return stream;
  }

  shutdown(reason: ShutdownReason): void {
    if (this.#state === 'connecting') this.close(reason.status);
    if (this.#state !== 'ready') return;
    this.#state = 'draining';
    if (this.#client !== undefined) this.#isSealed = true;
    else this.#sealTimer = new Timer(SEAL_TIMEOUT_MS, () => this.seal(), true);
    this.transmitShutdown(reason);
    this.#announce(reason);
    this.#closeIfDrained();
  }

  close(status: Status): void {
    if (this.#state === 'closing') this.destroy(false);
    else this.#breakOff({ status, reconnect: false }, (stream) => stream.abort(status));
  }

  ping(done: (failure?: Status) => void): void {
    if (this.#state === 'ready' || this.#state === 'draining') {
      this.#pings.push(done);
      this.transmitPing();
    } else {
      const failure = this.#reason?.status ?? { code: Code.UNAVAILABLE, message: 'the connection is not ready' };
      defer(() => done(failure));
    }
  }

  /** Client side: the handshake has succeeded. */
  ready(peer: Peer = this.#peer): void {
    if (this.#state !== 'connecting') return;
    this.#peer = peer;
    this.#state = 'ready';
    this.#client?.onReady();
  }

  /** Server side: the handshake has succeeded, so hand the connection to the server. */
  offer(accept: Acceptor, peer: Peer = this.#peer): void {
    if (this.#state !== 'connecting') return;
    this.#peer = peer;
    this.#state = 'ready';
    const events = accept(this);
    this.#server = events;
    this.#events = events;
    this.#memoryAccount = this.#openAccount();
    if (this.#reason !== undefined) events.onShutdown(this.#reason);
  }

  /** Server side: a call has arrived. If this returns false, forget the stream and tell the client `'refused'`. */
  receiveStream(stream: BaseStream, head: CallHead): boolean {
    if (stream?.join === undefined) throw wrongArgument('receiveStream(stream, head)', 'a BaseStream first', stream);
    if (typeof head?.path !== 'string') throw wrongArgument('receiveStream(stream, head)', 'a head with a path', head);
    checkMetadata('receiveStream(stream, { metadata })', head.metadata);
    if (this.#server === undefined || this.#isSealed) return false;
    stream.join(this, this.#streams.add(stream));
    const failure = metadataSizeFailure(head.metadata, stream.limits);
    if (failure === undefined) stream.startServer(this.#server.onStream(stream, head));
    else stream.close(failure);
    return true;
  }

  receiveShutdown(hint?: string): void {
    if (hint != null && typeof hint !== 'string') throw wrongArgument('receiveShutdown(hint)', 'reason.hint', hint);
    const message = `the ${this.#client === undefined ? 'client' : 'server'} is closing the connection`;
    const status = { code: Code.UNAVAILABLE, message: hint ? `${message} (${hint})` : message };
    this.shutdown({ status, reconnect: true, hint });
    this.seal();
  }

  receivePong(): void {
    this.#pings.shift()?.();
  }

  /** Notes that something has arrived. Once for each read is enough. */
  heard(): void {
    this.lastHeardAt = performance.now();
  }

  /** Connecting failed, the link broke or the peer broke the protocol. `status` is normally UNAVAILABLE. */
  lose(status: Status, hint?: string): void {
    this.#breakOff({ status, reconnect: false, hint }, (stream) => stream.lose(status));
  }

  /** @internal */
  retire(entry: RosterEntry<BaseStream>): void {
    this.#streams.remove(entry);
    if (this.#isSealed) this.#closeIfDrained();
  }

  /**
   * For the built-in transports, to set the account's own limit and listen to its changes.
   * @internal
   */
  protected onAccountOpened(_account: MemoryAccount): void {}

  /** No more streams can arrive, or those that do will be refused. */
  protected seal(): void {
    this.#isSealed = true;
    this.#sealTimer?.cancel();
    this.#closeIfDrained();
  }

  /** What `destroy` began is done. */
  protected terminated(): void {
    if (this.#state !== 'closing') return;
    this.#state = 'terminated';
    this.#memoryAccount?.close();
    // The last stream is removed before it reports its own end, which must come first.
    defer(() => this.#events?.onTerminated());
  }

  #openAccount(): MemoryAccount {
    const account = (this.#events as Accounted | undefined)?.[MEMORY_ACCOUNT] ?? unbudgetedAccount();
    if (this.#state === 'terminated') account.close();
    else this.onAccountOpened(account);
    return account;
  }

  #announce(reason: ShutdownReason): void {
    if (this.#reason !== undefined) return;
    this.#reason = reason;
    this.#events?.onShutdown(reason);
  }

  #closeIfDrained(): void {
    if (this.#state !== 'draining' || !this.#isSealed || this.#streams.size > 0) return;
    this.#state = 'closing';
    this.#failPings();
    this.destroy(true);
  }

  #breakOff(reason: ShutdownReason, end: (stream: BaseStream) => void): void {
    if (!this.isOpen) return;
    this.#state = 'closing';
    this.seal();
    this.#announce(reason);
    for (const stream of this.#streams.toArray()) end(stream);
    this.#failPings(reason.status);
    this.destroy(false);
  }

  #failPings(failure: Status | undefined = this.#reason?.status): void {
    for (const done of this.#pings.splice(0)) defer(() => done(failure));
  }
}
