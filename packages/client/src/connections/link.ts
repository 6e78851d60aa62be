import {
  type CallHead,
  type Capabilities,
  type ClientConnection,
  type ClientConnectionEvents,
  type ClientStream,
  type ClientStreamEvents,
  Code,
  type ConnectionInfo,
  type KeepaliveOptions,
  type Limits,
  type Progress,
  type ShutdownReason,
  type Status,
} from '@switchyard/core';
import {
  type Accounted,
  afterInput,
  Keepalive,
  keepaliveTimeoutMs,
  MEMORY_ACCOUNT,
  type MemoryAccount,
  nextId,
  type ObserverHub,
  TURNED_AWAY,
  warn,
} from '@switchyard/core/internal';
import { destinationOf } from './destination.js';
import type { ConnectionSettings } from './settings.js';
import { Usage } from './usage.js';

/** gRFC A8 sets this floor to protect networks and shared servers, so it does not apply within one machine. */
const MIN_REMOTE_KEEPALIVE_MS = 10_000;
/** After this much silence the process may have been frozen, and the end of the connection be waiting to be read. */
const LONG_SILENCE_MS = 500;

/** What links share across one channel. */
export interface LinkHost {
  readonly settings: ConnectionSettings;
  readonly hub: ObserverHub;
  /** Doubles each time that a server complains of too many pings (gRFC A8). */
  keepaliveFactor: number;
  onLinkOpen(link: Link): void;
  onLinkClosed(link: Link): void;
}

export interface LinkEvents {
  onReady(link: Link): void;
  onShutdown(link: Link, reason: ShutdownReason): void;
}

/** One connection of a channel, from dialling to termination, with its keepalive. */
export class Link implements ClientConnectionEvents, Accounted {
  readonly address: string;
  readonly authority: string;
  readonly capabilities: Capabilities;
  readonly connection: ClientConnection;
  /** Both are set when the connection is ready, which is before any call can see the link. */
  info!: ConnectionInfo;
  usage!: Usage;
  /** Counted up here, and down by whoever opened the stream. */
  openStreams = 0;
  isShuttingDown = false;

  readonly #host: LinkHost;
  readonly #events: LinkEvents;
  readonly #keepaliveFactor: number;
  readonly #isOtherMachine: boolean;
  #keepalive: Keepalive | undefined;
  #wasTurnedAway = false;
  /** What waits for the check that is under way, oldest first. */
  #awaitingCheck: Set<() => void> | undefined;

  /** Throws if the address cannot even be dialled. */
  constructor(host: LinkHost, address: string, authority: string | undefined, events: LinkEvents) {
    const { registry, credentialsFor, userAgent, bufferPool: pool, keepalive } = host.settings;
    const resolved = registry.resolve(address);
    const { provider, type, endpoint } = resolved;
    const credentials = credentialsFor(type, endpoint);
    const destination = destinationOf(resolved, authority, credentials);
    this.#host = host;
    this.#events = events;
    this.#keepaliveFactor = host.keepaliveFactor;
    this.#isOtherMachine = destination.isOtherMachine;
    this.address = address;
    this.authority = destination.authority;
    this.capabilities = provider.capabilities;
    const unacknowledgedTimeoutMs = keepalive && keepaliveTimeoutMs(keepalive);
    const options = { endpoint, credentials, authority: this.authority, userAgent, unacknowledgedTimeoutMs, pool };
    this.connection = provider.connect(options, this);
    host.onLinkOpen(this);
  }

  /** The connection asks for its account once, and closes the account when it ends. */
  get [MEMORY_ACCOUNT](): MemoryAccount {
    return this.#host.settings.budget.open();
  }

  /** Whether a new call should wait for `afterCheck`. Objects travel within a process, which freezes as a whole. */
  get needsCheck(): boolean {
    if (this.#awaitingCheck !== undefined) return true;
    return this.capabilities.objects !== true && performance.now() - this.connection.lastHeardAt >= LONG_SILENCE_MS;
  }

  /**
   * Calls back once what had arrived has been read, and any overdue ping answered. By then a connection that was
   * lost during the silence is shutting down, and nothing has been written to it. Returns the way to stop waiting.
   */
  afterCheck(done: () => void): () => void {
    const waiting = this.#awaitingCheck ?? this.#startCheck();
    waiting.add(done);
    return () => waiting.delete(done);
  }

  openStream(head: CallHead, limits: Limits, events: ClientStreamEvents): ClientStream {
    if (this.openStreams++ === 0) this.#keepalive?.wake();
    return this.connection.openStream(head, limits, events);
  }

  /** How far a call got. A full server answers the calls that crossed its notice, but has taken none of them. */
  progressOf(status: Status, reported: Progress): Progress {
    return this.#wasTurnedAway && status.trailers?.has(TURNED_AWAY) ? 'unsent' : reported;
  }

  onReady(): void {
    const { hub, settings } = this.#host;
    this.info = { id: nextId(), owner: hub.owner, peer: this.connection.peer };
    this.usage = new Usage();
    hub.begin(this.info, { type: 'connection-open', connection: this.info });
    if (settings.keepalive !== undefined && this.capabilities.ping) {
      const options = { ...settings.keepalive, intervalMs: this.#keepaliveIntervalMs(settings.keepalive) };
      this.#keepalive = new Keepalive(this.connection, options, () => this.openStreams > 0, Code.UNAVAILABLE);
    }
    this.#events.onReady(this);
  }

  onShutdown(reason: ShutdownReason): void {
    this.isShuttingDown = true;
    this.#wasTurnedAway = reason.hint === TURNED_AWAY;
    if (this.info !== undefined) this.#host.hub.emit?.({ type: 'connection-shutdown', connection: this.info, reason });
    if (reason.hint === 'too_many_pings') this.#pingLessOften();
    this.#events.onShutdown(this, reason);
  }

  onTerminated(): void {
    this.#keepalive?.stop();
    this.#host.hub.end(this.info, { type: 'connection-close', connection: this.info });
    this.#host.onLinkClosed(this);
  }

  #startCheck(): Set<() => void> {
    const waiting = new Set<() => void>();
    const finish = (): void => {
      // A call that one of these callbacks starts joins the end of `waiting`.
      for (const done of waiting) done();
      this.#awaitingCheck = undefined;
    };
    // Decided now, since what was waiting to be read may itself be old.
    const keepalive = this.#keepalive?.isOverdue ? this.#keepalive : undefined;
    afterInput(() => (keepalive === undefined || this.isShuttingDown ? finish() : keepalive.probe(finish)));
    this.#awaitingCheck = waiting;
    return waiting;
  }

  #keepaliveIntervalMs({ intervalMs }: KeepaliveOptions): number {
    const leastMs = this.#isOtherMachine ? MIN_REMOTE_KEEPALIVE_MS : 0;
    return Math.max(intervalMs, leastMs) * this.#keepaliveFactor;
  }

  #pingLessOften(): void {
    const { keepalive } = this.#host.settings;
    if (keepalive === undefined || this.#host.keepaliveFactor > this.#keepaliveFactor) return;
    this.#host.keepaliveFactor *= 2;
    warn(
      `The server at ${this.address} closed a connection for too many pings. New connections will ping every ` +
        `${this.#keepaliveIntervalMs(keepalive) * 2} ms; raise keepalive.intervalMs to what the server allows.`,
    );
  }
}
