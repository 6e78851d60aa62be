import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { messageOf } from '../util/text.js';
import type { Pem, TlsCredentials, TlsOptions } from '../values/credentials.js';
import { decodePem, readRoots } from './pem.js';
import { readPkcs12 } from './pkcs12.js';

const OPTION_NAMES = ['ca', 'cert', 'key', 'pfx', 'passphrase', 'serverName', 'clientCertificate', 'verify'];
const CLIENT_CERTIFICATE_MODES = ['none', 'optional', 'required'];
const DER_SEQUENCE = 0x30;
/** What stands between the BEGIN and END lines of a block. */
const BARE_BODY = /^M[A-Za-z\d+/=\s]{63,}$/;

/**
 * TLS 1.2 or later. A client checks the server's certificate and name; a server needs `cert` and `key`, or `pfx`.
 *
 * @example
 * createChannel('orders.example:443', { credentials: tls() });
 * const credentials = tls({ cert: readFileSync('server.pem'), key: readFileSync('server.key') });
 * await server.listen('tcp:0.0.0.0:443', { credentials });
 */
export function tls(options: TlsOptions = {}): TlsCredentials {
  let current = checkOptions(options);
  return {
    kind: 'tls',
    get options() {
      return current;
    },
    update(changes) {
      const kept = changes?.pfx === undefined ? current : { ...current, cert: undefined, key: undefined };
      current = checkOptions({ ...kept, ...changes });
    },
  };
}

/** Fails here, and not at the first handshake, so that a bad renewal leaves the working certificate in place. */
function checkOptions(options: TlsOptions): TlsOptions {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) throw invalid(`unknown option "${unknown}"; the options are ${OPTION_NAMES.join(', ')}`);
  const { passphrase, serverName, clientCertificate, verify } = options;
  if (clientCertificate !== undefined && !CLIENT_CERTIFICATE_MODES.includes(clientCertificate)) {
    throw invalid(`clientCertificate must be one of ${CLIENT_CERTIFICATE_MODES.join(', ')}`);
  }
  if (serverName !== undefined && typeof serverName !== 'string') throw invalid('serverName must be a string');
  if (verify !== undefined && typeof verify !== 'function') throw invalid('verify must be a function');
  if (options.pfx !== undefined) return checkOptions(unpackPfx(options));
  const ca = options.ca === undefined ? undefined : [options.ca].flat().map(rootsText);
  if (options.cert === undefined && options.key === undefined) return Object.freeze({ ...options, ca });
  if (options.cert === undefined || options.key === undefined) throw invalid('give cert and key together');

  const cert = pemText('cert', options.cert);
  const key = pemText('key', options.key);
  const privateKey = parse('key', () => readKey(key, passphrase));
  if (!parse('cert', () => new X509Certificate(cert)).checkPrivateKey(privateKey)) {
    throw invalid('key does not belong to the first certificate in cert');
  }
  return Object.freeze({ ...options, ca, cert, key });
}

/** OpenSSL's own words for these slips are "unsupported" and "bad decrypt". */
function readKey(key: string, passphrase: string | undefined): KeyObject {
  if (!key.includes('PRIVATE KEY-----')) throw new Error('it has no private key; are cert and key swapped?');
  try {
    return createPrivateKey({ key, passphrase: passphrase ?? '' });
  } catch (cause) {
    if (!/BEGIN ENCRYPTED|,ENCRYPTED/.test(key)) throw cause;
    throw new Error(passphrase ? 'the passphrase is wrong' : 'it needs its passphrase', { cause });
  }
}

function unpackPfx({ pfx, ...options }: TlsOptions): TlsOptions {
  if (options.cert !== undefined || options.key !== undefined) throw invalid('give pfx, or cert and key, not both');
  if (!(pfx instanceof Uint8Array)) throw invalid('pfx must be the bytes of the file, not its name or its text');
  if (pfx[0] !== DER_SEQUENCE) throw invalid('pfx is not PKCS #12; if it is PEM, pass it as cert and key');
  return { ...options, ...parse('pfx', () => readPkcs12(pfx, options.passphrase ?? '')) };
}

function rootsText(pem: Pem): string {
  const text = pemText('ca', pem);
  return parse('ca', () => readRoots(text, 'tls({ ca })'));
}

function pemText(name: string, pem: Pem): string {
  const text = typeof pem === 'string' || pem instanceof Uint8Array ? decodePem(pem) : '';
  if (/^[\s"']*-----BEGIN [A-Z\d ]+-----\s*$/.test(text)) {
    throw invalid(`${name} is cut off after its first line: in a .env file, put the whole value in double quotes`);
  }
  if (text.includes('-----BEGIN ')) return text;
  if (pem instanceof Uint8Array && pem[0] === DER_SEQUENCE) {
    throw invalid(`${name} is binary (DER or PKCS #12): convert it to PEM, or pass a PKCS #12 identity as pfx`);
  }
  throw invalid(`${name} is not PEM: ${whyNotPem(pem, text)}`);
}

function whyNotPem(pem: unknown, text: string): string {
  if (typeof pem !== 'string' && !(pem instanceof Uint8Array)) return 'pass the contents of the file, as text or bytes';
  if (text.trim() === '') return 'it is empty';
  if (Buffer.from(text, 'base64').includes('-----BEGIN ')) {
    return "it is PEM encoded in base64; decode it with Buffer.from(text, 'base64')";
  }
  const couldBeName = typeof pem === 'string' && !BARE_BODY.test(text);
  return couldBeName ? 'pass the contents of the file, not its name' : 'it has no "-----BEGIN" line';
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
