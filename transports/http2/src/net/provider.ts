import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type {
  Acceptor,
  ConnectOptions,
  Credentials,
  Listener,
  ListenOptions,
  Peer,
  Status,
  TransportProvider,
} from '@switchyard/core';
import { authorityIn, beyondMachine, formatHostPort, messageOf, ResetGuards } from '@switchyard/core/internal';
import { acceptTls, checkServerCredentials, connectTls, type SecureSocket } from '@switchyard/core/net';
import { Http2ClientConnection, type OpenDuplex } from '../engine/client-connection.js';
import { Http2ServerConnection } from '../engine/server-connection.js';
import type { Http2Settings } from '../options.js';
import type { Carrier } from './carrier.js';
import { Handshake } from './handshake.js';
import { setUserTimeout } from './user-timeout.js';

const ALPN = ['h2'];

/** Runs gRPC over HTTP/2 on a carrier's links. */
export function createProvider(carrier: Carrier, settings: Http2Settings): TransportProvider {
  const isLocal = (endpoint: string): boolean => {
    try {
      return carrier.isLocal?.(endpoint) ?? false;
    } catch {
      // A plugin that is spread from this provider inherits the method, and may spell its endpoints otherwise.
      return false;
    }
  };
  return {
    type: carrier.type,
    capabilities: { bytes: true, ping: true, compression: true },
    validate: (endpoint) => carrier.validate(endpoint),
    authorityOf: carrier.authorityOf ?? ((endpoint) => authorityIn(endpoint, isLocal(endpoint))),
    ...(carrier.isLocal && { isLocal }),
    connect(options, events) {
      const { endpoint, credentials, pool, userAgent } = options;
      checkReach(carrier, endpoint, credentials);
      const peer = describePeer(carrier, `${carrier.type}:${endpoint}`, `${carrier.type}:`, undefined);
      const isSecure = credentials.kind === 'tls';
      const connection = new Http2ClientConnection({ settings, pool, peer, isSecure, userAgent }, events);
      void connection.dial((signal) => openDuplex(carrier, settings, options, signal));
      return connection;
    },
    listen: (options, accept) => listen(carrier, settings, options, accept),
  };
}

function checkReach(carrier: Carrier, endpoint: string, credentials: Credentials): void {
  if (credentials.kind === 'local' && !carrier.isLocal?.(endpoint)) throw beyondMachine(`${carrier.type}:${endpoint}`);
}

async function openDuplex(
  carrier: Carrier,
  { dial }: Http2Settings,
  { endpoint, credentials, authority, unacknowledgedTimeoutMs }: ConnectOptions,
  signal: AbortSignal,
): Promise<OpenDuplex> {
  const address = `${carrier.type}:${endpoint}`;
  const context = { signal, authority };
  const plain = await (dial === undefined ? carrier.dial(endpoint, context, credentials) : dial(address, context));
  checkDuplex(plain, 'dial must return');
  (plain as Partial<Socket>).unref?.();
  if (plain instanceof Socket) plain.setNoDelay(true);
  setUserTimeout(plain, unacknowledgedTimeoutMs);
  const secure =
    credentials.kind === 'tls'
      ? await connectTls(plain, credentials.options, ALPN, authority, signal)
      : securedAlready(plain);
  const localAddress = `${carrier.type}:${endsOf(plain)?.local ?? ''}`;
  return { duplex: secure?.socket ?? plain, peer: describePeer(carrier, address, localAddress, secure) };
}

async function listen(
  carrier: Carrier,
  settings: Http2Settings,
  { endpoint, credentials, limits, pool, onHandshakeFailure, unacknowledgedTimeoutMs }: ListenOptions,
  accept: Acceptor,
): Promise<Listener> {
  checkReach(carrier, endpoint, credentials);
  if (credentials.kind === 'tls') checkServerCredentials(credentials.options, ALPN);
  const handshakes = new Set<Handshake>();
  const resetGuards = new ResetGuards(settings.resetLimit);
  let boundEndpoint = endpoint;
  let closing: Promise<void> | undefined;

  const onLink = (plain: Duplex): void => {
    checkDuplex(plain, 'accept must be given');
    const { remote = '', local = boundEndpoint } = endsOf(plain) ?? {};
    const address = `${carrier.type}:${remote}`;
    const onFailure = (status: Status): void => onHandshakeFailure?.(address, status);
    const handshake = new Handshake(plain, handshakes, settings.handshakeTimeoutMs, onFailure);
    const serve = (secure?: SecureSocket): void => {
      const peer = describePeer(carrier, address, `${carrier.type}:${local}`, secure ?? securedAlready(plain));
      const duplex = secure?.socket ?? plain;
      handshake.connection = new Http2ServerConnection(
        { settings, pool, peer, limits, resetGuards },
        duplex,
        (connection) => {
          handshake.finish();
          return accept(connection);
        },
      );
    };
    setUserTimeout(plain, unacknowledgedTimeoutMs);
    if (closing !== undefined) {
      handshake.drop();
    } else if (credentials.kind === 'tls') {
      acceptTls(plain, credentials.options, ALPN).then(
        (secure) => (secure === undefined || handshake.isOver ? secure?.socket.destroy() : serve(secure)),
        (error) => handshake.fail(messageOf(error), error),
      );
    } else {
      serve();
    }
  };

  const binding = await carrier.listen(endpoint, onLink, credentials);
  boundEndpoint = binding.endpoint ?? endpoint;
  const close = async (): Promise<void> => {
    for (const handshake of handshakes) handshake.drop();
    await binding.close();
  };
  return { address: `${carrier.type}:${boundEndpoint}`, close: () => (closing ??= close()) };
}

function describePeer(carrier: Carrier, address: string, localAddress: string, secure: SecureSocket | undefined): Peer {
  if (secure === undefined) return { address, localAddress, securityLevel: carrier.securityLevel };
  return { address, localAddress, securityLevel: 'privacy', certificate: secure.certificate };
}

/** A plugin may hand over a duplex on which it has run TLS itself. */
function securedAlready(socket: Duplex): SecureSocket | undefined {
  // A plain socket must not load TLS.
  if (!('encrypted' in socket && socket instanceof process.getBuiltinModule('node:tls').TLSSocket)) return undefined;
  return { socket, certificate: socket.authorized ? socket.getPeerX509Certificate() : undefined };
}

function endsOf(duplex: Duplex): { local: string; remote: string } | undefined {
  const { localAddress, localPort, remoteAddress, remotePort } = duplex as Partial<Socket>;
  if (!localAddress || !localPort || !remoteAddress || !remotePort) return undefined;
  return { local: formatHostPort(localAddress, localPort), remote: formatHostPort(remoteAddress, remotePort) };
}

function checkDuplex(duplex: Duplex, subject: string): void {
  if (typeof duplex?.write !== 'function' || typeof duplex.resume !== 'function')
    throw new TypeError(`${subject} a Duplex`);
}
