import { createPrivateKey, type X509Certificate } from 'node:crypto';
import * as nodeTls from 'node:tls';
import { isIP } from '../../platform/ip.js';
import { hostOf } from '../../util/host-port.js';
import type { TlsOptions } from '../../values/credentials.js';
import { explain, rootsFromEnvironment } from './tls-client.js';
import { runVerify } from './tls-rules.js';
import { checkServerOptions, clientCertificateMode } from './tls-server.js';

/** What `tls()` asks of one side, for a transport whose TLS is not Node's. All text is PEM. */
export interface TlsTerms {
  /** The peer's chain must end in one of these. The transport checks that. */
  readonly ca: string;
  readonly cert: string | undefined;
  /** Not encrypted. */
  readonly key: string | undefined;
  readonly peerCertificate: 'none' | 'optional' | 'required';
  /** The host name that the server's certificate must have, without a last dot. There is none for an IP address, or with `verify`. */
  readonly hostName: string | undefined;
  /** Call this once the chain has passed. It rejects if the peer must be refused. A server passes the name in SNI. */
  judge(certificate: X509Certificate | undefined, requestedName: string): Promise<void>;
}

/** The terms for dialling `authority`. Throws if the options cannot be honoured. */
export function clientTlsTerms(options: TlsOptions, authority: string): TlsTerms {
  const { serverName: name = hostOf(authority), verify } = options;
  return {
    ...identityOf(options),
    ca: [options.ca ?? rootsFromEnvironment() ?? defaultRoots()].flat().join('\n'),
    peerCertificate: 'required',
    hostName: isIP(name) || verify !== undefined ? undefined : name.replace(/\.$/, ''),
    async judge(certificate) {
      if (certificate === undefined) throw new Error('the server showed no certificate');
      if (verify !== undefined) return runVerify(verify, certificate, name);
      const mismatch = nodeTls.checkServerIdentity(name, certificate.toLegacyObject());
      if (mismatch !== undefined) throw new Error(explain(mismatch), { cause: mismatch });
    },
  };
}

/** The terms for listening. Throws if a server cannot work with the options. */
export function serverTlsTerms(options: TlsOptions): TlsTerms {
  const identity = identityOf(options);
  checkServerOptions(options);
  const peerCertificate = clientCertificateMode(options);
  return {
    ...identity,
    ca: [options.ca ?? []].flat().join('\n'),
    peerCertificate,
    hostName: undefined,
    async judge(certificate, requestedName) {
      if (certificate === undefined && peerCertificate === 'required') {
        throw new Error('the client showed no certificate, and one is required (clientCertificate)');
      }
      if (certificate !== undefined && options.verify) await runVerify(options.verify, certificate, requestedName);
    },
  };
}

function identityOf({ node, cert, key, passphrase = '' }: TlsOptions): Pick<TlsTerms, 'cert' | 'key'> {
  if (node !== undefined) {
    throw new TypeError(
      'these credentials hold options for node:tls, which this transport does not use; make them with tls()',
    );
  }
  const plain = key && createPrivateKey({ key: String(key), passphrase }).export({ type: 'pkcs8', format: 'pem' });
  return { cert: cert?.toString(), key: plain?.toString() };
}

/** From Node 22.15 on, these include what `NODE_EXTRA_CA_CERTS` and `--use-system-ca` add. */
function defaultRoots(): readonly string[] {
  const { getCACertificates } = nodeTls as { getCACertificates?(): string[] };
  return getCACertificates?.() ?? nodeTls.rootCertificates;
}
