import { createPrivateKey, X509Certificate } from 'node:crypto';
import type { Pem, TlsCredentials, TlsOptions } from './credentials.js';
import { decodeText, messageOf } from './text.js';

const OPTION_NAMES = ['ca', 'cert', 'key', 'passphrase', 'serverName', 'clientCertificate'];
const CLIENT_CERTIFICATE_MODES = ['none', 'optional', 'required'];
const DER_SEQUENCE = 0x30;

/** TLS 1.2 or later. A client checks the server's certificate and name; a server needs `cert` and `key`. */
export function tls(options: TlsOptions = {}): TlsCredentials {
  let current = checkOptions(options);
  return {
    kind: 'tls',
    get options() {
      return current;
    },
    update(changes) {
      current = checkOptions({ ...current, ...changes });
    },
  };
}

/** Fails here, and not at the first handshake, so that a bad renewal leaves the working certificate in place. */
function checkOptions(options: TlsOptions): TlsOptions {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) throw invalid(`unknown option "${unknown}"; the options are ${OPTION_NAMES.join(', ')}`);
  const { passphrase, serverName, clientCertificate } = options;
  if (clientCertificate !== undefined && !CLIENT_CERTIFICATE_MODES.includes(clientCertificate)) {
    throw invalid(`clientCertificate must be one of ${CLIENT_CERTIFICATE_MODES.join(', ')}`);
  }
  if (serverName !== undefined && typeof serverName !== 'string') throw invalid('serverName must be a string');
  const ca = options.ca === undefined ? undefined : [options.ca].flat().map((pem) => pemText('ca', pem));
  for (const root of ca ?? []) parse('ca', () => new X509Certificate(root));
  if (options.cert === undefined && options.key === undefined) return Object.freeze({ ...options, ca });
  if (options.cert === undefined || options.key === undefined) throw invalid('give cert and key together');

  const cert = pemText('cert', options.cert);
  const key = pemText('key', options.key);
  const privateKey = parse('key', () => createPrivateKey({ key, passphrase: passphrase ?? '' }));
  if (!parse('cert', () => new X509Certificate(cert)).checkPrivateKey(privateKey)) {
    throw invalid('key does not belong to the first certificate in cert');
  }
  return Object.freeze({ ...options, ca, cert, key });
}

function pemText(name: string, pem: Pem): string {
  if (pem instanceof Uint8Array && pem[0] === DER_SEQUENCE && (pem[1] ?? 0) > 0x7f) {
    throw invalid(`${name} is binary (DER or PKCS #12): convert it to PEM`);
  }
  const text = typeof pem === 'string' || pem instanceof Uint8Array ? parse(name, () => decodeText(pem)) : '';
  if (text.includes('-----BEGIN ')) return text;
  throw invalid(`${name} is not PEM: pass the contents of the file, not its name`);
}

function parse<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw invalid(`${name} cannot be read: ${messageOf(cause)}`, { cause });
  }
}

function invalid(problem: string, options?: ErrorOptions): TypeError {
  return new TypeError(`Invalid tls() options: ${problem}`, options);
}
