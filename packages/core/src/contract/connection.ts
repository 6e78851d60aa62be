import type { X509Certificate } from '../platform/certificate.js';
import type { SecurityLevel } from '../values/credentials.js';
import type { Limits } from '../values/limits.js';
import type { Status } from '../values/status.js';
import type { CallHead, ClientStream, ClientStreamEvents, ServerStream, ServerStreamEvents } from './stream.js';

/**
 * A link to one peer. It owns the streams that it made.
 *
 *     connecting --> ready --> shutting down --> terminated
 *          '-----------------------^
 *
 * Each step is reported once, in that order. Every method is harmless in every state.
 */
export interface Connection {
  /** Final once the connection is ready. */
  readonly peer: Peer;
  /** When anything last arrived, by `performance.now()`. Keepalive does not ping a peer that is talking. */
  readonly lastHeardAt: number;
  /**
   * Graceful: open streams go on, and the connection terminates after the last. A server still
   * accepts the streams that were on their way before its client learnt of the shutdown.
   */
  shutdown(reason: ShutdownReason): void;
  /** Immediate: this side's streams end with `status`, and the peer sees a lost link. */
  close(status: Status): void;
  /** Calls back once, never synchronously: with nothing on the peer's answer, else with why there is none. */
  ping(done: (failure?: Status) => void): void;
}

/** A channel's end of a connection, on which it opens calls. */
export interface ClientConnection extends Connection {
  /**
   * Starts a call on a connection that has been ready. No event fires before this returns. After
   * shutdown has begun, the stream ends with UNAVAILABLE as `'unsent'`.
   */
  openStream(head: CallHead, limits: Limits, events: ClientStreamEvents): ClientStream;
}

/** A server's end of a connection. */
export type ServerConnection = Connection;

/** What a transport tells either end of a connection. */
export interface ConnectionEvents {
  /** No new call should be started here. Also fires when connecting fails or the link is lost. */
  onShutdown(reason: ShutdownReason): void;
  /** The connection has no stream, handle or timer left. A client stream may still hold unread messages. */
  onTerminated(): void;
}

/** What a transport tells a channel of a connection that it dialled. */
export interface ClientConnectionEvents extends ConnectionEvents {
  /** The handshake is complete and the server is known to speak the protocol. */
  onReady(): void;
}

/** What a transport tells a server of a connection that it accepted. */
export interface ServerConnectionEvents extends ConnectionEvents {
  /** A client has started a call. The stream may be used at once; none of its events fires before this returns. */
  onStream(stream: ServerStream, head: CallHead): ServerStreamEvents;
}

/** Why a connection takes no new calls. */
export interface ShutdownReason {
  /** UNAVAILABLE, unless the side that reports it was given another status to close with. */
  readonly status: Status;
  /** The server is well and only drains this connection, so the client may redial without backing off. */
  readonly reconnect: boolean;
  /** A token that crosses to the peer where it can, such as `max_age`, `max_idle` or `too_many_pings`. */
  readonly hint?: string | undefined;
}

/** Who is at the other end. */
export interface Peer {
  /** With its type, such as `tcp:127.0.0.1:50312`. */
  readonly address: string;
  /** This end of the connection, in the same form. */
  readonly localAddress: string;
  readonly securityLevel: SecurityLevel;
  /** The certificate that the peer proved, over TLS. */
  readonly certificate?: X509Certificate | undefined;
  /** The peer's process as the kernel reports it, over shared memory. */
  readonly process?: { readonly pid: number; readonly uid: number; readonly gid: number } | undefined;
}
