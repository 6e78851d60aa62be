import { generateKeyPairSync, type KeyObject, randomBytes, sign, X509Certificate } from 'node:crypto';

// Node can read X.509 but not write it, and the tests must not need openssl, so this writes the DER itself.

export interface Identity {
  readonly cert: string;
  readonly key: string;
}

export interface Certificates {
  readonly ca: string;
  /** For localhost, 127.0.0.1, ::1 and *.test.example. */
  readonly server: Identity;
  /** Its common name is `client`. */
  readonly client: Identity;
}

const DAY_MS = 24 * 60 * 60 * 1000;

function der(tag: number, ...parts: (Uint8Array | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Uint8Array.of(tag, ...size), body]);
}

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');
const sequence = (...parts: Uint8Array[]): Buffer => der(0x30, ...parts);
const oid = (digits: string): Buffer => der(0x06, hex(digits));
const commonName = (name: string): Buffer => sequence(der(0x31, sequence(oid('550403'), der(0x0c, name))));
const utcTime = (ms: number): Buffer => der(0x17, new Date(ms).toISOString().replace(/^\d\d|[-:T]|\.\d+/g, ''));

const TRUE = der(0x01, hex('ff'));
const ECDSA_WITH_SHA256 = sequence(oid('2a8648ce3d040302'));
const IS_AUTHORITY = sequence(oid('551d13'), TRUE, der(0x04, sequence(TRUE)));
const HOST_NAMES = sequence(
  oid('551d11'),
  der(
    0x04,
    sequence(
      der(0x82, 'localhost'),
      der(0x82, '*.test.example'),
      der(0x87, hex('7f000001')),
      der(0x87, hex('1'.padStart(32, '0'))),
    ),
  ),
);

/** A new authority, and a server and a client that it vouches for, valid for a day. */
export function makeCertificates(): Certificates {
  const newKeys = (): { publicKey: KeyObject; privateKey: KeyObject } =>
    generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const authority = { name: `Test authority ${randomBytes(4).toString('hex')}`, keys: newKeys() };

  const issue = (name: string, keys: ReturnType<typeof newKeys>, extension: Buffer): Identity => {
    const body = sequence(
      der(0xa0, der(0x02, hex('02'))),
      der(0x02, hex('01'), randomBytes(8)),
      ECDSA_WITH_SHA256,
      commonName(authority.name),
      sequence(utcTime(Date.now() - DAY_MS), utcTime(Date.now() + DAY_MS)),
      commonName(name),
      keys.publicKey.export({ type: 'spki', format: 'der' }),
      der(0xa3, sequence(extension)),
    );
    const signature = der(0x03, hex('00'), sign('sha256', body, authority.keys.privateKey));
    return {
      cert: new X509Certificate(sequence(body, ECDSA_WITH_SHA256, signature)).toString(),
      key: keys.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    };
  };

  return {
    ca: issue(authority.name, authority.keys, IS_AUTHORITY).cert,
    server: issue('localhost', newKeys(), HOST_NAMES),
    client: issue('client', newKeys(), HOST_NAMES),
  };
}
