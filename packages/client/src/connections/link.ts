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
  type ShutdownReason,
} from '@switchyard/core';
import { Keepalive, nextId, type ObserverHub } from '@switchyard/core/runtime';
import type { ChannelSettings } from '../settings.js';
import { destinationOf } from './destination.js';

/** gRFC A8 sets this floor to protect networks and shared servers, so it does not apply within one machine. */
const MIN_REMOTE_KEEPALIVE_MS = 10_000;

/** What links share across one channel. */
export interface LinkHost {
  readonly settings: ChannelSettings;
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
export class Link implements ClientConnectionEvents {
  readonly address: string;
  readonly authority: string;
  readonly capabilities: Capabilities;
  readonly connection: ClientConnection;
  /** Set when the connection is ready, which is before any call can see the link. */
  info!: ConnectionInfo;
  /** Counted up here, and down by whoever opened the stream. */
  openStreams = 0;
  hasCarriedCalls = false;
  isShuttingDown = false;

  readonly #host: LinkHost;
  readonly #events: LinkEvents;
  readonly #keepaliveFactor: number;
  readonly #isOtherMachine: boolean;
  #keepalive: Keepalive | undefined;

  /** Throws if the address cannot even be dialled. */
  constructor(host: LinkHost, address: string, authority: string | undefined, events: LinkEvents) {
    const { registry, credentialsFor, userAgent, bufferPool: pool } = host.settings;
    const resolved = registry.resolve(address);
    const { provider, type, endpoint } = resolved;
    const credentials = credentialsFor(type);
    const destination = destinationOf(resolved, authority, credentials);
    this.#host = host;
    this.#events = events;
    this.#keepaliveFactor = host.keepaliveFactor;
    this.#isOtherMachine = destination.isOtherMachine;
    this.address = address;
    this.authority = destination.authority;
    this.capabilities = provider.capabilities;
    this.connection = provider.connect({ endpoint, credentials, authority: this.authority, userAgent, pool }, this);
    host.onLinkOpen(this);
  }

  openStream(head: CallHead, limits: Limits, events: ClientStreamEvents): ClientStream {
    this.hasCarriedCalls = true;
    if (this.openStreams++ === 0) this.#keepalive?.wake();
    return this.connection.openStream(head, limits, events);
  }

  onReady(): void {
    const { hub, settings } = this.#host;
    this.info = { id: nextId(), owner: hub.owner, peer: this.connection.peer };
    hub.begin(this.info, { type: 'connection-open', connection: this.info });
    if (settings.keepalive !== undefined && this.capabilities.ping) {
      const options = { ...settings.keepalive, intervalMs: this.#keepaliveIntervalMs(settings.keepalive) };
      this.#keepalive = new Keepalive(this.connection, options, () => this.openStreams > 0, Code.UNAVAILABLE);
    }
    this.#events.onReady(this);
  }

  onShutdown(reason: ShutdownReason): void {
    this.isShuttingDown = true;
    if (this.info !== undefined) this.#host.hub.emit?.({ type: 'connection-shutdown', connection: this.info, reason });
    if (reason.hint === 'too_many_pings') this.#pingLessOften();
    this.#events.onShutdown(this, reason);
  }

  onTerminated(): void {
    this.#keepalive?.stop();
    this.#host.hub.end(this.info, { type: 'connection-close', connection: this.info });
    this.#host.onLinkClosed(this);
  }

  #keepaliveIntervalMs({ intervalMs }: KeepaliveOptions): number {
    const leastMs = this.#isOtherMachine ? MIN_REMOTE_KEEPALIVE_MS : 0;
    return Math.max(intervalMs, leastMs) * this.#keepaliveFactor;
  }

  #pingLessOften(): void {
    const { keepalive } = this.#host.settings;
    if (keepalive === undefined || this.#host.keepaliveFactor > this.#keepaliveFactor) return;
    this.#host.keepaliveFactor *= 2;
    process.emitWarning(
      `The server at ${this.address} closed a connection for too many pings. New connections will ping every ` +
        `${this.#keepaliveIntervalMs(keepalive) * 2} ms; raise keepalive.intervalMs to what the server allows.`,
    );
  }
}
