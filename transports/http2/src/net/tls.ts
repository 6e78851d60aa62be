import type { Duplex } from 'node:stream';
import {
  checkServerIdentity,
  connect,
  createSecureContext,
  createServer,
  type SecureContext,
  type SecureContextOptions,
  type Server,
  type TLSSocket,
} from 'node:tls';
import type { TlsOptions } from '@switchyard/core';
import { isIP, messageOf } from '@switchyard/core/runtime';
import { hostOf } from './host-port.js';
import { opened } from './sockets.js';

const ALPN = 'h2';

// Credentials put a new options object in place when they are updated, which makes these miss.
const clientContexts = new WeakMap<TlsOptions, SecureContext>();
const servers = new WeakMap<TlsOptions, Server>();

/** Stands in for the shared server during one handshake, which is how its result is matched to its link. */
interface Handshake extends Server {
  onSecure(socket: TLSSocket): void;
}

export async function connectTls(
  link: Duplex,
  options: TlsOptions,
  authority: string,
  signal: AbortSignal,
): Promise<TLSSocket> {
  const name = options.serverName ?? hostOf(authority);
  // The TLS socket reports the link's errors as its own.
  link.on('error', () => {});
  try {
    const secureContext = clientContexts.get(options) ?? createClientContext(options);
    clientContexts.set(options, secureContext);
    const socket = connect({
      socket: link,
      secureContext,
      ALPNProtocols: [ALPN],
      rejectUnauthorized: true,
      // SNI cannot carry an IP address.
      servername: isIP(name) ? '' : name,
      checkServerIdentity: (_, certificate) => checkServerIdentity(name, certificate),
    });
    await opened(socket, 'secureConnect', signal);
    if (socket.alpnProtocol === ALPN) return socket;
    socket.destroy();
    throw new Error('the server did not agree to HTTP/2 (ALPN "h2")');
  } catch (cause) {
    link.destroy();
    throw new Error(`the TLS handshake failed: ${explain(cause)}`, { cause });
  }
}

export function checkServerCredentials(options: TlsOptions): void {
  if (options.cert === undefined) throw new TypeError('A server needs tls({ cert, key })');
  if (options.ca === undefined && (options.clientCertificate ?? 'none') !== 'none') {
    throw new TypeError('A server that asks for client certificates needs tls({ ca }) to check them against');
  }
  serverFor(options);
}

/** Calls back if the handshake succeeds, and otherwise closes the link. */
export function acceptTls(link: Duplex, options: TlsOptions, onSecure: (socket: TLSSocket) => void): void {
  try {
    checkServerCredentials(options);
  } catch (error) {
    process.emitWarning(`A connection was refused because of updated credentials: ${messageOf(error)}`);
    link.destroy();
    return;
  }
  const handshake: Handshake = Object.create(serverFor(options));
  handshake.onSecure = onSecure;
  handshake.emit('connection', link);
}

function serverFor(options: TlsOptions): Server {
  const known = servers.get(options);
  if (known !== undefined) return known;
  const mode = options.clientCertificate ?? (options.ca === undefined ? 'none' : 'required');
  const server = createServer({
    ...contextOptions(options),
    ALPNProtocols: [ALPN],
    requestCert: mode !== 'none',
    rejectUnauthorized: mode === 'required',
    // The listener times the whole handshake.
    handshakeTimeout: 2 ** 31 - 1,
  });
  server.on('tlsClientError', (_, socket) => socket.destroy());
  server.on('secureConnection', function (this: Handshake, socket: TLSSocket) {
    const hasBadCertificate = !socket.authorized && socket.getPeerX509Certificate() !== undefined;
    if (hasBadCertificate || socket.alpnProtocol !== ALPN) {
      socket.destroy();
    } else {
      socket.disableRenegotiation();
      this.onSecure(socket);
    }
  });
  servers.set(options, server);
  return server;
}

/** HTTP/2 forbids renegotiation, and Node's `disableRenegotiation` acts only on a server's sockets. */
function createClientContext(options: TlsOptions): SecureContext {
  const { constants } = process.getBuiltinModule('node:crypto');
  return createSecureContext({ ...contextOptions(options), secureOptions: constants.SSL_OP_NO_RENEGOTIATION });
}

/** `tls()` has turned all PEM into text. */
function contextOptions({ ca, cert, key, passphrase }: TlsOptions): SecureContextOptions {
  return { ca, cert, key, passphrase, minVersion: 'TLSv1.2' } as SecureContextOptions;
}

function explain(error: unknown): string {
  const { code = '', reason } = error as { code?: string; reason?: string };
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code)) return 'the server does not speak TLS';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return `${reason}; dial one of its names, or set tls({ serverName })`;
  if (/SELF_SIGNED|UNABLE_TO_/.test(code)) return `${messageOf(error)}; pass the server's authority as tls({ ca })`;
  return reason ?? messageOf(error);
}
