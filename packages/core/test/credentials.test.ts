import { createPrivateKey, X509Certificate } from 'node:crypto';
import { inspect } from 'node:util';
import { Code, insecure, local, refuseTls, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { expect, it } from 'vitest';

const { ca, server, client } = makeCertificates();

it.each([
  ['an unknown option', { rootCerts: ca }, /unknown option "rootCerts"/],
  ['a file name', { ca: 'ca.pem' }, /ca is not PEM: pass the contents/],
  ['a DER file', { ca: new X509Certificate(ca).raw }, /ca is binary.*convert it to PEM/],
  ['a damaged certificate', { ca: ca.slice(0, 80) }, /ca cannot be read/],
  ['a certificate without its key', { cert: server.cert }, /cert and key together/],
  ['the key of another certificate', { cert: server.cert, key: client.key }, /key does not belong/],
  ['an unknown mode', { clientCertificate: true }, /none, optional, required/],
])('tls() refuses %s', (_name, options, message) => {
  expect(() => tls(options as never)).toThrow(message);
});

it.each([
  ['a byte-order mark', Buffer.from(`\ufeff${server.key}`)],
  ['CRLF', server.key.replaceAll('\n', '\r\n')],
  ['UTF-16LE', Buffer.from(`\ufeff${server.key}`, 'utf16le')],
  ['UTF-16BE and no mark', Buffer.from(server.key, 'utf16le').swap16()],
])('tls() reads a file saved with %s', (_name, key) => {
  expect(tls({ cert: server.cert, key }).options.key).toBe(server.key);
});

it('tls() opens an encrypted key only with its passphrase', () => {
  const key = createPrivateKey(server.key).export({
    type: 'pkcs8',
    format: 'pem',
    cipher: 'aes-128-cbc',
    passphrase: 'p',
  });
  expect(tls({ cert: server.cert, key, passphrase: 'p' }).options.passphrase).toBe('p');
  expect(() => tls({ cert: server.cert, key })).toThrow(/key cannot be read/);
});

it('a renewal replaces the options, unless it is bad', () => {
  const credentials = tls({ ca, ...server });
  const before = credentials.options;
  expect(() => credentials.update({ cert: client.cert })).toThrow(/key does not belong/);
  expect(credentials.options).toBe(before);
  credentials.update(client);
  expect(credentials.options).toMatchObject({ ca: [ca], ...client });
});

it('logging credentials does not show the key', () => {
  expect(inspect(tls(server), { depth: 9 })).not.toContain('PRIVATE KEY');
});

it('a transport without TLS refuses tls() alone', () => {
  refuseTls(local(), 'pipe');
  refuseTls(insecure(), 'pipe');
  const refusal = { code: Code.UNAVAILABLE, statusMessage: expect.stringMatching(/^pipe: .*local\(\)/) };
  expect(() => refuseTls(tls(), 'pipe')).toThrow(expect.objectContaining(refusal));
});
