import { generateKeyPairSync, type KeyObject, randomBytes, sign, X509Certificate } from 'node:crypto';
import { isIPv4 } from 'node:net';

// Node can read X.509 but not write it, and the tests must not need openssl, so this writes the DER itself.

export interface Identity {
  readonly cert: string;
  readonly key: string;
}

export interface Authority {
  readonly ca: string;
  /** Its `cert` ends with the certificates of any intermediate authorities. */
  issue(subject: Subject): Identity;
  intermediate(): Authority;
}

export interface Subject {
  /** Host names, URIs, IPv4 addresses or `::1`. */
  readonly names: readonly string[];
  readonly commonName?: string;
  readonly isExpired?: boolean;
}

export interface Certificates extends Authority {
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
const HOST_NAMES = ['localhost', '*.test.example', '127.0.0.1', '::1'];

interface Party {
  readonly name: string;
  readonly publicKey: KeyObject;
  readonly privateKey: KeyObject;
}

/** A new authority, and a server and a client that it vouches for, valid for a day. */
export function makeCertificates(): Certificates {
  const authority = makeAuthority(undefined, '');
  return {
    ...authority,
    server: authority.issue({ names: HOST_NAMES, commonName: 'localhost' }),
    client: authority.issue({ names: HOST_NAMES, commonName: 'client' }),
  };
}

function makeAuthority(parent: Party | undefined, parentChain: string): Authority {
  const self = makeParty(`Test authority ${randomBytes(4).toString('hex')}`);
  const ca = certify(self, parent ?? self, IS_AUTHORITY, false);
  const chain = parent === undefined ? '' : ca + parentChain;
  return {
    ca,
    issue({ names, commonName = 'Test subject', isExpired = false }) {
      const subject = makeParty(commonName);
      const extension = sequence(oid('551d11'), der(0x04, sequence(...names.map(alternativeName))));
      return {
        cert: certify(subject, self, extension, isExpired) + chain,
        key: subject.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
      };
    },
    intermediate: () => makeAuthority(self, chain),
  };
}

function makeParty(name: string): Party {
  return { name, ...generateKeyPairSync('ec', { namedCurve: 'P-256' }) };
}

function alternativeName(name: string): Buffer {
  if (name === '::1') return der(0x87, hex('1'.padStart(32, '0')));
  if (isIPv4(name)) return der(0x87, Uint8Array.from(name.split('.'), Number));
  return der(name.includes('://') ? 0x86 : 0x82, name);
}

function certify(subject: Party, issuer: Party, extension: Buffer, isExpired: boolean): string {
  const body = sequence(
    der(0xa0, der(0x02, hex('02'))),
    der(0x02, hex('01'), randomBytes(8)),
    ECDSA_WITH_SHA256,
    commonName(issuer.name),
    sequence(utcTime(Date.now() - 2 * DAY_MS), utcTime(Date.now() + (isExpired ? -DAY_MS : DAY_MS))),
    commonName(subject.name),
    subject.publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(extension)),
  );
  const signature = der(0x03, hex('00'), sign('sha256', body, issuer.privateKey));
  return new X509Certificate(sequence(body, ECDSA_WITH_SHA256, signature)).toString();
}
