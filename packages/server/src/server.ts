import type {
  Acceptor,
  BufferPool,
  Credentials,
  Limits,
  Listener,
  Methods,
  OwnerInfo,
  ServerConnection,
  Service,
  Status,
  TransportProvider,
} from '@switchyard/core';
import { defer, MemoryBudget, nextId, ObserverHub, OWNER, Timer } from '@switchyard/core/internal';
import { AcceptedConnection, type ConnectionHost } from './accepted-connection.js';
import type { Implementation } from './handlers.js';
import {
  defaultMaxBufferedBytes,
  hasRoomForConnection,
  type ListenerOptions,
  parseListenerOptions,
  parseServerOptions,
  parseServiceOptions,
  parseShutdownOptions,
  type ServerOptions,
  type ServerSettings,
  type ServiceOptions,
  type ShutdownOptions,
} from './options.js';
import type { InferOnly, MisspeltKeys, SpellingCheck } from './reply-spelling.js';
import { Router } from './router.js';

/** Serves services on any number of addresses, of any types. `await using` shuts it down; `using` closes it. */
export interface Server extends Disposable, AsyncDisposable {
  /** What has been added, with one entry for each alias. */
  readonly services: readonly Service[];
  /** Fires when shutdown begins, so that handlers of endless streams can end them. */
  readonly shutdownSignal: AbortSignal;
  /** For code that accepts connections by itself, such as a handler mounted on another server. */
  readonly intake: Intake;
  /** Never present: through it, `addService` reports a misspelt key in a reply to the type checker. */
  readonly replySpelling?: (verdict: never) => void;
  /**
   * Serves a service with the given handlers. May be called before or after `listen`.
   *
   * @example
   * server.addService(Orders, { get: async ({ id }) => ({ id, item: 'tea' }) });
   */
  addService<M extends Methods, Handlers extends Implementation<M> = never>(
    this: NoInfer<SpellingCheck<MisspeltKeys<M, Handlers>>>,
    service: Service<M>,
    implementation: NoInfer<Implementation<M>> | InferOnly<Handlers>,
    options?: ServiceOptions,
  ): void;
  /** Resolves once clients can connect, with the address that they should dial: a port of 0 has been replaced. */
  listen(address: string, options?: ListenerOptions): Promise<Listener>;
  /** Stops listening and lets open calls finish. Resolves when the last connection has closed. */
  shutdown(options?: ShutdownOptions): Promise<void>;
  /** Stops listening and cancels open calls, at once. The promise says when all has been freed. */
  close(): Promise<void>;
}

/** What a transport's `listen` is given. */
export interface Intake {
  /** Takes a connection, and never pings it. */
  readonly accept: Acceptor;
  /** Takes a connection that can be pinged, and applies the server's `keepalive` to it. */
  readonly acceptWithKeepalive?: Acceptor;
  readonly limits: Limits;
  readonly pool: BufferPool;
  /** Whether a service has this path, such as `/demo.Echo/Unary`. */
  serves?(path: string): boolean;
}

/** A server for the transports of `options.registry`. Give it services, and have it listen on addresses of any type. */
export function createServer(options: ServerOptions): Server {
  return new RunningServer(parseServerOptions(options));
}

const SHUTTING_DOWN = 'the server is shutting down';
const DRAINING = 'the server is draining this address';

export interface DrainableListener extends Listener {
  /** Drains the connections that came in here, and cancels what they still carry after `graceMs`. */
  drain(graceMs: number): void;
}

export class RunningServer implements Server {
  readonly intake: Intake;

  readonly #settings: ServerSettings;
  readonly #hub: ObserverHub;
  readonly #router: Router;
  readonly #host: ConnectionHost;
  readonly #connections = new Set<AcceptedConnection>();
  readonly #listeners = new Set<Listener>();
  /** Each settles with the listener, or with nothing if listening failed. */
  readonly #openings = new Set<Promise<Listener | undefined>>();
  readonly #stopping = new AbortController();
  #stopped: Promise<void> | undefined;
  #turnedAway = 0;
  #isClosed = false;
  #onDrained: (() => void) | undefined;

  constructor(settings: ServerSettings) {
    this.#settings = settings;
    this.#hub = new ObserverHub('server', '', settings.observers);
    this.#router = new Router(settings);
    this.#host = {
      settings,
      hub: this.#hub,
      router: this.#router,
      budget: new MemoryBudget(() => settings.maxBufferedBytes ?? defaultMaxBufferedBytes()),
      onConnectionClosed: (connection) => this.#forget(connection),
    };
    const accept: Acceptor = (connection) => this.#accept(connection, false);
    this.intake = {
      accept,
      acceptWithKeepalive: (connection) => this.#accept(connection, true),
      limits: settings.limits,
      pool: settings.bufferPool,
      serves: (path) => this.#router.has(path),
    };
  }

  get services(): readonly Service[] {
    return [...this.#router.services];
  }

  get [OWNER](): OwnerInfo {
    return this.#hub.owner;
  }

  get shutdownSignal(): AbortSignal {
    return this.#stopping.signal;
  }

  addService(service: Service, implementation: object, options: ServiceOptions = {}): void {
    this.#router.add(service, implementation, parseServiceOptions(options));
  }

  async listen(address: string, options: ListenerOptions = {}): Promise<Listener> {
    const credentials = parseListenerOptions(options);
    const { provider, endpoint } = this.#settings.registry.resolve(address);
    const listener = await this.listenWith(provider, endpoint, credentials);
    return { address: listener.address, close: listener.close };
  }

  /** The provider need not be in the registry. */
  async listenWith(
    provider: TransportProvider,
    endpoint: string,
    credentials: Credentials,
  ): Promise<DrainableListener> {
    if (provider.listen === undefined)
      throw new Error(`${provider.type}: addresses can be dialled, but not listened on`);
    this.#checkRunning();
    const { limits, pool } = this.intake;
    const { ping = false, serverPing = ping } = provider.capabilities;
    const own = new WeakSet<AcceptedConnection>();
    const accept: Acceptor = (connection) => {
      const accepted = this.#accept(connection, serverPing);
      own.add(accepted);
      return accepted;
    };
    const drain = (graceMs: number): void => {
      for (const connection of this.#connections) if (own.has(connection)) connection.retire(DRAINING, graceMs);
    };
    const { unacknowledgedTimeoutMs } = this.#settings;
    const onHandshakeFailure = (client: string, status: Status): void =>
      this.#hub.emit?.({ type: 'connect-failed', owner: this.#hub.owner, address: client, status });
    const opening = provider
      .listen({ endpoint, credentials, limits, pool, onHandshakeFailure, unacknowledgedTimeoutMs }, accept)
      .then((inner) => this.#keep(inner));
    const tracked = opening.catch(() => undefined);
    this.#openings.add(tracked);
    const listener = await opening.finally(() => this.#openings.delete(tracked));
    this.#checkRunning();
    return { ...listener, drain };
  }

  async shutdown(options: ShutdownOptions = {}): Promise<void> {
    const { graceMs = Number.POSITIVE_INFINITY } = parseShutdownOptions(options);
    const grace = new Timer(graceMs, () => this.close(), true);
    try {
      const stopped = this.#stop();
      for (const connection of this.#connections) connection.shutdown(SHUTTING_DOWN);
      await stopped;
    } finally {
      grace.cancel();
    }
  }

  close(): Promise<void> {
    this.#isClosed = true;
    for (const connection of this.#connections) connection.close(SHUTTING_DOWN);
    return this.shutdown();
  }

  [Symbol.dispose](): void {
    void this.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.shutdown();
  }

  #forget(connection: AcceptedConnection): void {
    this.#connections.delete(connection);
    if (connection.refusal !== undefined) this.#turnedAway--;
    if (this.#connections.size === 0) this.#onDrained?.();
  }

  #accept(connection: ServerConnection, canPing: boolean): AcceptedConnection {
    const accepted = new AcceptedConnection(this.#host, connection, canPing);
    this.#connections.add(accepted);
    if (this.#isClosed) accepted.close(SHUTTING_DOWN);
    else if (this.#stopped !== undefined) accepted.shutdown(SHUTTING_DOWN);
    else this.#limitConnections(accepted);
    return accepted;
  }

  #limitConnections(newest: AcceptedConnection): void {
    const others = this.#connections.size - this.#turnedAway - 1;
    if (hasRoomForConnection(this.#settings, others)) return;
    this.#turnedAway++;
    newest.turnAway(`the server has ${others} connections already; try again later, or raise its maxConnections`);
  }

  #keep(inner: Listener): Listener {
    const listener = { id: nextId(), owner: this.#hub.owner, address: inner.address };
    this.#hub.begin(listener, { type: 'listener-open', listener });
    let closed: Promise<void> | undefined;
    const close = async (): Promise<void> => {
      await inner.close();
      this.#hub.end(listener, { type: 'listener-close', listener });
      this.#listeners.delete(kept);
    };
    const kept = { address: inner.address, close: () => (closed ??= close()) };
    this.#listeners.add(kept);
    return kept;
  }

  #stop(): Promise<void> {
    this.#stopped ??= this.#drain();
    return this.#stopped;
  }

  async #drain(): Promise<void> {
    // The signal's listeners are application code, which must not run inside the application's `shutdown()`.
    defer(() => this.#stopping.abort());
    await Promise.all([
      // At once, so that the addresses are free after `using`, which cannot wait.
      ...[...this.#listeners].map((listener) => listener.close()),
      ...[...this.#openings].map(async (opening) => (await opening)?.close()),
    ]);
    if (this.#connections.size > 0) {
      await new Promise<void>((resolve) => {
        this.#onDrained = resolve;
      });
    }
    this.#hub.close();
  }

  #checkRunning(): void {
    if (this.#stopped !== undefined) throw new Error('This server has been shut down: create a new one to listen');
  }
}
