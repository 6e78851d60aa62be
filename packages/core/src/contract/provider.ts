import type { BufferPool } from '../buffers/pool.js';
import type { Credentials } from '../values/credentials.js';
import type { Limits } from '../values/limits.js';
import type { Status } from '../values/status.js';
import type {
  ClientConnection,
  ClientConnectionEvents,
  ServerConnection,
  ServerConnectionEvents,
} from './connection.js';

/**
 * One kind of address and the means to reach it. A provider is a plain value: options that only it
 * understands are given to the function that makes it.
 *
 * An address is `type:endpoint`. The provider is only ever shown the endpoint.
 */
export interface TransportProvider {
  /** Lower-case letters, digits, `+`, `-` and `.`, starting with a letter. */
  readonly type: string;
  readonly capabilities: Capabilities;
  /** Throws an error that shows the right spelling if the endpoint is malformed. Does no I/O. */
  validate(endpoint: string): void;
  /**
   * The name of the server at this endpoint, as `host` or `host:port`, or nothing if the endpoint has none. Its
   * certificate must match. Default: the host in `host:port` or a URL, unless `isLocal` says yes.
   */
  authorityOf?(endpoint: string): string | undefined;
  /**
   * Whether traffic to this endpoint stays on the machine. If so, a server with no name is `localhost`, and
   * keepalive may ping more often than every 10 s.
   */
  isLocal?(endpoint: string): boolean;
  /**
   * Whether a resolver should turn the host name in this endpoint into addresses: `'never'` if the transport must be
   * given the name, as for a proxy, and `'required'` if the name is of no use unless it resolves on this machine.
   * Default: `'preferred'`, by which the transport is given the name for as long as that does not resolve.
   */
  nameLookup?(options: Pick<ConnectOptions, 'endpoint' | 'credentials' | 'authority'>): NameLookup;
  /** What a channel that is given no credentials uses, as `wss:` implies TLS. Default: `local()`. */
  defaultCredentials?(endpoint: string): Credentials | undefined;
  /**
   * Starts dialling and shaking hands. No event fires before this returns. A failure is reported
   * through `events`, or thrown if it is known at once. The caller enforces the connect timeout.
   *
   * A client connection never keeps the process alive: unref its handles. The channel holds the
   * process for as long as it has calls.
   */
  connect(options: ConnectOptions, events: ClientConnectionEvents): ClientConnection;
  /** Resolves once clients can connect. Rejects if the address is taken or the credentials cannot be honoured. */
  listen(options: ListenOptions, accept: Acceptor): Promise<Listener>;
}

/** A provider as a registry takes it: one that only dials may leave `listen` out. */
export type DiallingProvider = Omit<TransportProvider, 'listen'> & Partial<Pick<TransportProvider, 'listen'>>;

/** See `TransportProvider.nameLookup`. */
export type NameLookup = 'required' | 'preferred' | 'never';

/** What a transport can do beyond the minimum. What is left out is taken as false. */
export interface Capabilities {
  /** Messages may travel as bytes. Every transport can do this: some codecs offer nothing else. */
  readonly bytes: true;
  /** Messages may travel as objects, without being serialized. */
  readonly objects?: boolean;
  /** Objects travel uncopied: whoever sends one must not touch it again. */
  readonly references?: boolean;
  /** `ping` reaches the peer, which keepalive needs. */
  readonly ping?: boolean;
  /** A listener's connections can `ping`, even if a client's cannot. */
  readonly serverPing?: boolean;
  /** `CallHead.compression` is honoured. Other transports ignore it. */
  readonly compression?: boolean;
}

/** What a transport is given to dial one address. */
export interface ConnectOptions {
  readonly endpoint: string;
  /** Honour them or fail; never downgrade. */
  readonly credentials: Credentials;
  /** The name by which the server is known, as `host` or `host:port`. Its certificate must match. */
  readonly authority: string;
  /** Describes the application, for transports whose protocol has a place for that. */
  readonly userAgent?: string | undefined;
  /** How long sent bytes may go unacknowledged before the link counts as lost (gRFC A18). Default: the system's. */
  readonly unacknowledgedTimeoutMs?: number | undefined;
  readonly pool: BufferPool;
}

/** What a transport is given to listen on one address. */
export interface ListenOptions {
  readonly endpoint: string;
  readonly credentials: Credentials;
  /** These hold for every stream that the listener's connections accept. */
  readonly limits: Limits;
  readonly pool: BufferPool;
  /** Tells the server's observers why a client never became a connection. `address` is the client's, with its type. */
  readonly onHandshakeFailure?: ((address: string, status: Status) => void) | undefined;
  /** How long sent bytes may go unacknowledged before the link counts as lost (gRFC A18). Default: the system's. */
  readonly unacknowledgedTimeoutMs?: number | undefined;
}

/** Called once for each connection whose handshake has succeeded, before any of its streams. */
export type Acceptor = (connection: ServerConnection) => ServerConnectionEvents;

/** A listening address. It keeps the process alive until it is closed. */
export interface Listener {
  /** The whole address, with its type, that a client can dial: a port of 0 has been replaced. */
  readonly address: string;
  /**
   * Stops accepting, drops unfinished handshakes and resolves when the address is free.
   * Accepted connections live on. Closing twice is harmless.
   */
  close(): Promise<void>;
}

/** A place where links are being accepted. */
export interface Binding {
  /** What clients should dial, if that is not the endpoint that was asked for: one with a port of 0, say. */
  readonly endpoint?: string | undefined;
  /** Stops accepting. It must not close the links that were accepted, or wait for them. */
  close(): unknown;
}

/** What a handler that accepts connections by itself needs of a Switchyard server. */
export interface MountableServer {
  readonly intake: {
    readonly accept: Acceptor;
    readonly acceptWithKeepalive?: Acceptor;
    readonly limits: Limits;
    readonly pool: BufferPool;
  };
}
