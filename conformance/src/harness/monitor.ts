import type {
  CallHead,
  ClientConnection,
  ClientConnectionEvents,
  ClientStream,
  ClientStreamEvents,
  Connection,
  ConnectionEvents,
  Limits,
  Listener,
  Peer,
  ServerConnectionEvents,
  ServerStream,
  ServerStreamEvents,
  ShutdownReason,
  Status,
  TransportProvider,
} from '@switchyard/core';
import { type Accounted, MEMORY_ACCOUNT, type MemoryAccount } from '@switchyard/core/internal';
import { Mismatch } from './expect.js';
import type { Journal, Party } from './journal.js';
import type { Resources } from './resources.js';
import { WatchedStream } from './watched-stream.js';

type BothEvents = ClientConnectionEvents & ServerConnectionEvents;

/** Wraps a provider, so that the contract is checked on all that it makes, whoever uses it. */
export class Monitor {
  readonly provider: TransportProvider;
  readonly listeners: Listener[] = [];
  /** Every connection so far, oldest first. */
  readonly connections: WatchedConnection[] = [];
  readonly openStreams = new Set<WatchedStream>();
  readonly streamCounts = { client: 0, server: 0 };
  pendingPings = 0;
  /** A case that has failed may run on, and must open nothing that would outlive the clean-up. */
  isOver = false;
  /** Lets a case act as a ping is sent. */
  onPing: ((connection: WatchedConnection) => void) | undefined;

  readonly #closing = new Set<{ readonly address: string }>();

  constructor(
    provider: TransportProvider,
    readonly journal: Journal,
    readonly resources: Resources,
  ) {
    this.provider = {
      type: provider.type,
      capabilities: provider.capabilities,
      validate: (endpoint) => provider.validate(endpoint),
      authorityOf: provider.authorityOf?.bind(provider),
      isLocal: provider.isLocal?.bind(provider),
      connect: (options, events) => {
        if (this.isOver) throw new Error('the case is over');
        return resources.dialling(() => {
          const watched = new WatchedConnection(this, 'client');
          this.connections.push(watched.wrap(provider.connect(options, watched)));
          return watched.handOver(events);
        });
      },
      listen: async (options, accept) => {
        if (this.isOver) throw new Error('the case is over');
        const listener = await provider.listen(options, (connection) => {
          const watched = new WatchedConnection(this, 'server');
          this.connections.push(watched.wrap(connection));
          return watched.handOver(accept(watched));
        });
        const close = async (): Promise<void> => {
          const closing = { address: listener.address };
          this.#closing.add(closing);
          try {
            await listener.close();
          } finally {
            this.#closing.delete(closing);
          }
        };
        this.listeners.push({ address: listener.address, close });
        return { address: listener.address, close };
      },
    };
  }

  /** What was told to close and has not, which explains a wait that ran out better than the wait itself can. */
  stuckClose(): Mismatch | undefined {
    const [listener] = this.#closing;
    if (listener !== undefined) {
      return new Mismatch(`the listener at ${listener.address} to close`, 'its close() never resolved', 'listener');
    }
    const connection = this.connections.find(({ wasClosed, endedBy }) => wasClosed && endedBy === undefined);
    return (
      connection && new Mismatch(`${connection.label} to terminate`, 'onTerminated never followed close()', 'lifecycle')
    );
  }

  connectionsOf(side: Party['side']): WatchedConnection[] {
    return this.connections.filter((connection) => connection.side === side);
  }

  /** Lets go of the connections that have terminated, so that a case can see whether anything else holds them. */
  forgetTerminated(): WeakRef<object>[] {
    const all = this.connections.splice(0);
    this.connections.push(...all.filter(({ endedBy }) => endedBy === undefined));
    // Listing the resources drops the closed ones, which lead to their connections.
    this.resources.open();
    return all.filter(({ endedBy }) => endedBy !== undefined).map((connection) => new WeakRef(connection));
  }

  newStream(side: Party['side']): WatchedStream {
    const label = `${side} stream ${++this.streamCounts[side]}`;
    return new WatchedStream(label, side, this.journal, this.provider.capabilities, this.openStreams);
  }
}

/** Stands between a connection and its user, on either side. */
export class WatchedConnection implements Party, ClientConnection, BothEvents {
  readonly label: string;
  /** Whether it was made by code that the case has marked. */
  readonly isMarked: boolean;
  isHandedOver = false;
  endedBy: string | undefined;
  isReady = false;
  wasClosed = false;
  reason: ShutdownReason | undefined;
  pings = 0;

  #connection!: ClientConnection;
  #events!: BothEvents;

  constructor(
    private readonly monitor: Monitor,
    readonly side: Party['side'],
  ) {
    this.label = `${side} connection ${monitor.connectionsOf(side).length + 1}`;
    this.isMarked = monitor.resources.isMarking;
  }

  get peer(): Peer {
    return this.#connection.peer;
  }

  get lastHeardAt(): number {
    return this.#connection.lastHeardAt;
  }

  get [MEMORY_ACCOUNT](): MemoryAccount | undefined {
    return (this.#events as Accounted | undefined)?.[MEMORY_ACCOUNT];
  }

  wrap(connection: Connection): this {
    this.#connection = connection as ClientConnection;
    return this;
  }

  handOver(events: ConnectionEvents): this {
    this.#events = events as BothEvents;
    this.isHandedOver = true;
    return this;
  }

  openStream(head: CallHead, limits: Limits, events: ClientStreamEvents): ClientStream {
    const watched = this.monitor.newStream('client');
    const stream = this.monitor.journal.call(watched, 'openStream', () => {
      return this.#connection.openStream(head, limits, watched);
    });
    return watched.wrap(stream).handOver(events);
  }

  shutdown(reason: ShutdownReason): void {
    this.#connection.shutdown(reason);
  }

  close(status: Status): void {
    this.wasClosed = true;
    this.#connection.close(status);
  }

  ping(done: (failure?: Status) => void): void {
    const { journal } = this.monitor;
    let state: 'sending' | 'sent' | 'answered' = 'sending';
    this.pings++;
    this.monitor.onPing?.(this);
    this.monitor.pendingPings++;
    this.#connection.ping((failure) => {
      if (state === 'sending') journal.broke('ping', 'ping to return before it calls back', 'it called back at once');
      if (state === 'answered') journal.broke('ping', 'one callback for a ping', 'there were two');
      else this.monitor.pendingPings--;
      state = 'answered';
      done(failure);
    });
    if (state === 'sending') state = 'sent';
  }

  onReady(): void {
    this.monitor.journal.fire(this, 'onReady', () => {
      this.#require(!this.isReady && this.reason === undefined, 'onReady at most once, and first', 'fired it later');
      this.isReady = true;
      this.#events.onReady();
    });
  }

  onStream(stream: ServerStream, head: CallHead): ServerStreamEvents {
    const watched = this.monitor.newStream('server').wrap(stream);
    this.monitor.journal.fire(this, 'onStream', () => watched.handOver(this.#events.onStream(watched, head)));
    return watched;
  }

  onShutdown(reason: ShutdownReason): void {
    this.monitor.journal.fire(this, 'onShutdown', () => {
      this.#require(this.reason === undefined, 'onShutdown once', 'fired it twice');
      this.reason = reason;
      this.#events.onShutdown(reason);
    });
  }

  onTerminated(): void {
    this.monitor.journal.fire(this, 'onTerminated', () => {
      this.#require(this.reason !== undefined, 'onShutdown before onTerminated', 'left it out');
      this.endedBy = 'onTerminated';
      this.#events.onTerminated();
    });
  }

  #require(holds: boolean, expected: string, actual: string): void {
    if (!holds) this.monitor.journal.broke('lifecycle', expected, `${this.label} ${actual}`);
  }
}
