import { readFileSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import {
  type ConnectionOptions,
  checkServerIdentity,
  connect,
  createSecureContext,
  type SecureContext,
  type TLSSocket,
} from 'node:tls';
import { isIP } from '../../platform/ip.js';
import { hostOf } from '../../util/host-port.js';
import { messageOf } from '../../util/text.js';
import type { TlsOptions } from '../../values/credentials.js';
import { decodePem, readRoots } from '../pem.js';
import { opened } from './sockets.js';
import { type Alpn, contextOptions, describeAlpn, isAgreed, runVerify, type SecureSocket } from './tls-rules.js';

const ROOTS_VARIABLE = 'GRPC_DEFAULT_SSL_ROOTS_FILE_PATH';

// Credentials put a new options object in place when they are updated, which makes this miss.
const contexts = new WeakMap<TlsOptions, SecureContext>();

/** Runs TLS over a duplex that is open, and destroys the duplex if that fails. */
export async function connectTls(
  duplex: Duplex,
  options: TlsOptions,
  alpn: Alpn,
  authority: string,
  signal: AbortSignal,
): Promise<SecureSocket> {
  const { serverName: name = hostOf(authority) } = options;
  const node: ConnectionOptions | undefined = options.node;
  const verify = node === undefined ? options.verify : undefined;
  const checkName = node?.checkServerIdentity ?? checkServerIdentity;
  let socket: TLSSocket | undefined;
  // `verify` may take for ever, and must not keep the duplex open.
  const abandon = (): void => {
    socket?.destroy();
    duplex.destroy();
  };
  signal.addEventListener('abort', abandon);
  // The TLS socket reports the duplex's errors as its own.
  duplex.on('error', () => {});
  try {
    const secureContext = node?.secureContext ?? contexts.get(options) ?? createContext(options);
    contexts.set(options, secureContext);
    socket = connect({
      socket: duplex,
      secureContext,
      ALPNProtocols: [...alpn],
      rejectUnauthorized: node?.rejectUnauthorized ?? true,
      enableTrace: node?.enableTrace,
      // SNI cannot carry an IP address.
      servername: isIP(name) ? '' : name,
      checkServerIdentity: (_, certificate) => (verify ? undefined : checkName(name, certificate)),
    });
    await opened(socket, 'secureConnect', signal);
    if (!isAgreed(socket, alpn)) throw new Error(`the server did not agree to ${describeAlpn(alpn)}`);
    const certificate = socket.getPeerX509Certificate();
    if (certificate === undefined) throw new Error('the server showed no certificate');
    if (verify !== undefined) await runVerify(verify, certificate, name);
    return { socket, certificate };
  } catch (cause) {
    abandon();
    throw new Error(`the TLS handshake failed: ${explain(cause)}`, { cause });
  } finally {
    signal.removeEventListener('abort', abandon);
  }
}

/** HTTP/2 forbids renegotiation, and Node's `disableRenegotiation` acts only on a server's sockets. */
function createContext(options: TlsOptions): SecureContext {
  const { constants } = process.getBuiltinModule('node:crypto');
  const withRoots = { ...options, ca: options.ca ?? rootsFromEnvironment() };
  return createSecureContext({ ...contextOptions(withRoots), secureOptions: constants.SSL_OP_NO_RENEGOTIATION });
}

export function rootsFromEnvironment(): string | undefined {
  const path = process.env[ROOTS_VARIABLE];
  if (!path) return undefined;
  try {
    return readRoots(decodePem(readFileSync(path)), path);
  } catch (cause) {
    throw new Error(`${ROOTS_VARIABLE} names ${path}, which cannot be read: ${messageOf(cause)}`, { cause });
  }
}

export function explain(error: unknown): string {
  const { code = '', reason } = error as { code?: string; reason?: string };
  if (/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code)) return 'the server does not speak TLS';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return `${reason}; dial one of its names, or set tls({ serverName }) or tls({ verify })`;
  }
  if (/SELF_SIGNED|UNABLE_TO_/.test(code)) return `${messageOf(error)}; pass the server's authority as tls({ ca })`;
  return reason ?? messageOf(error);
}
