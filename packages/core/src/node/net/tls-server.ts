import type { X509Certificate } from 'node:crypto';
import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import { messageOf } from '../../util/text.js';
import type { TlsOptions } from '../../values/credentials.js';
import { errorCodeOf } from '../error-code.js';
import { isPinned, withAnchors } from './client-roots.js';
import { TlsAcceptor } from './tls-acceptor.js';
import {
  type Alpn,
  contextOptions,
  describeAlpn,
  describeCertificate,
  isAgreed,
  runVerify,
  type SecureSocket,
} from './tls-rules.js';

const notAsked = (alpn: Alpn): string => `the client did not ask for ${describeAlpn(alpn)}`;

// Credentials put a new options object in place when they are updated, which makes this miss.
const acceptors = new WeakMap<TlsOptions, Map<Alpn, TlsAcceptor>>();

/** Throws if a server cannot work with these options. */
export function checkServerCredentials(options: TlsOptions, alpn: Alpn): void {
  acceptorFor(options, alpn);
}

/** Rejects with why the client was refused. Resolves with nothing if the duplex closes first. */
export async function acceptTls(duplex: Duplex, options: TlsOptions, alpn: Alpn): Promise<SecureSocket | undefined> {
  let acceptor: TlsAcceptor;
  try {
    acceptor = acceptorFor(options, alpn);
  } catch (error) {
    process.emitWarning(`A connection was refused because of updated credentials: ${messageOf(error)}`);
    throw error;
  }
  let socket: TLSSocket | undefined;
  try {
    socket = await acceptor.handshake(duplex);
    if (socket === undefined) return undefined;
    socket.disableRenegotiation();
    if (!isAgreed(socket, alpn)) throw new Error(notAsked(alpn));
    // A resumed session comes this way too, with the certificate that it began with.
    const certificate = provenCertificate(socket, options);
    if (certificate !== undefined && options.verify !== undefined) {
      await runVerify(options.verify, certificate, socket.servername || '');
    }
    return { socket, certificate };
  } catch (cause) {
    socket?.destroy();
    if (errorCodeOf(cause) === 'ECONNRESET') return undefined;
    throw new Error(`the TLS handshake failed: ${explain(cause, alpn)}`, { cause });
  }
}

export function clientCertificateMode({
  clientCertificate,
  ca,
}: TlsOptions): NonNullable<TlsOptions['clientCertificate']> {
  return clientCertificate ?? (ca === undefined ? 'none' : 'required');
}

function provenCertificate(socket: TLSSocket, options: TlsOptions): X509Certificate | undefined {
  const certificate = socket.getPeerX509Certificate();
  if (certificate === undefined) {
    if (clientCertificateMode(options) !== 'required') return undefined;
    throw new Error('the client showed no certificate, and one is required (clientCertificate)');
  }
  if (socket.authorized || isPinned(certificate, options)) return certificate;
  const code = String(socket.authorizationError);
  const dates = `its own dates are ${certificate.validFrom} to ${certificate.validTo}`;
  let problem = 'is not trusted for a client by tls({ ca })';
  if (code === 'CERT_HAS_EXPIRED') problem = `has expired, or its issuer has; ${dates}`;
  if (code === 'CERT_NOT_YET_VALID') problem = `is not yet valid, or its issuer is not; ${dates}`;
  throw new Error(`${describeCertificate(certificate)} ${problem} (${code})`);
}

export function checkServerOptions(options: TlsOptions): void {
  const requestCert = clientCertificateMode(options) !== 'none';
  if (options.cert === undefined) throw new TypeError('A server needs tls({ cert, key }) or tls({ pfx })');
  if ((options.ca ?? options.node) === undefined && (requestCert || options.verify !== undefined)) {
    throw new TypeError('A server that asks for client certificates needs tls({ ca }) to check them against');
  }
  if (options.verify !== undefined && !requestCert) {
    throw new TypeError("A server with clientCertificate: 'none' would never call verify; leave one of them out");
  }
}

function acceptorFor(options: TlsOptions, alpn: Alpn): TlsAcceptor {
  const known = acceptors.get(options)?.get(alpn);
  if (known !== undefined) return known;
  checkServerOptions(options);
  const requestCert = clientCertificateMode(options) !== 'none';
  const acceptor = new TlsAcceptor({
    ...contextOptions(requestCert ? withAnchors(options) : options),
    ...options.node,
    ALPNProtocols: [...alpn],
    requestCert,
    // Node would hang up without saying on whom or why, so `provenCertificate` does the refusing.
    rejectUnauthorized: false,
    // The listener times the whole handshake.
    handshakeTimeout: 2 ** 31 - 1,
  });
  acceptors.set(options, (acceptors.get(options) ?? new Map()).set(alpn, acceptor));
  return acceptor;
}

function explain(error: unknown, alpn: Alpn): string {
  const { code = '', reason } = error as { code?: string; reason?: string };
  if (/WRONG_VERSION_NUMBER|HTTP_REQUEST|HTTPS_PROXY_REQUEST|PACKET_LENGTH_TOO_LONG/.test(code)) {
    return 'the client does not speak TLS';
  }
  if (code.includes('NO_APPLICATION_PROTOCOL')) return notAsked(alpn);
  if (code.includes('ALERT')) return `the client gave up (${reason ?? code})`;
  return reason ?? messageOf(error);
}
