import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Code, insecure, local, refuseTls, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { expect, it, onTestFinished, vi } from 'vitest';

const { ca, server, client } = makeCertificates();
const pkcs12 = (name: string) => readFileSync(new URL(`pkcs12/${name}.p12`, import.meta.url));
const passphrase = 'sésame';
const locked = createPrivateKey(server.key).export({ type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase });

it.each([
  ['an unknown option', { rootCerts: ca }, /unknown option "rootCerts"/],
  ['a file name', { ca: 'ca.pem' }, /ca is not PEM: pass the contents/],
  ['an empty string', { cert: '', key: '' }, /cert is not PEM: it is empty/],
  ['PEM in base64', { ca: btoa(ca) }, /ca is not PEM: it is PEM encoded in base64; decode/],
  ['PEM without its first and last lines', { ca: ca.replace(/-----.*\n/g, '') }, /no "-----BEGIN" line/],
  ['the first line of a key', { cert: server.cert, key: server.key.split('\n')[0] }, /key is cut off.*\.env/],
  ['an empty file', { ca: Buffer.alloc(0) }, /ca is not PEM: it is empty/],
  ['a file of another kind', { ca: Buffer.from('<html>') }, /ca is not PEM: it has no "-----BEGIN" line/],
  ['cert and key swapped', { cert: server.key, key: server.cert }, /key cannot be read: .*swapped/],
  ['an encrypted key without its passphrase', { cert: server.cert, key: locked }, /needs its passphrase/],
  ['an encrypted key with the wrong one', { cert: server.cert, key: locked, passphrase: 'p' }, /passphrase is wrong/],
  ['a DER file', { ca: new X509Certificate(ca).raw }, /ca is binary.*convert it to PEM/],
  ['a damaged certificate', { ca: ca.slice(0, 80) }, /ca cannot be read/],
  ['a certificate without its key', { cert: server.cert }, /cert and key together/],
  ['the key of another certificate', { cert: server.cert, key: client.key }, /key does not belong/],
  ['roots that are only a key', { ca: server.key }, /ca cannot be read: it has no PEM certificate/],
  ['a verify that is no function', { verify: true }, /verify must be a function/],
  ['PKCS #12 as a certificate', { cert: pkcs12('aes'), key: server.key }, /binary.*as pfx/],
  ['PEM as pfx', { pfx: Buffer.from(server.cert) }, /not PKCS #12/],
  ['a file name as pfx', { pfx: 'id.p12' }, /bytes of the file/],
  ['a DER certificate as pfx', { pfx: new X509Certificate(ca).raw }, /pfx cannot be read: .*another format/],
  ['half a pfx', { pfx: pkcs12('aes').subarray(0, 900), passphrase }, /pfx cannot be read: it is damaged/],
  ['two identities', { pfx: pkcs12('plain'), ...server }, /not both/],
  ['a pfx without its passphrase', { pfx: pkcs12('aes') }, /needs its passphrase/],
  ['a pfx with the wrong one', { pfx: pkcs12('triple-des'), passphrase: 'p' }, /passphrase is wrong/],
  ['a pfx under RC2', { pfx: pkcs12('rc2'), passphrase }, /RC2.*openssl pkcs12 -legacy/],
  ['an unknown mode', { clientCertificate: true }, /none, optional, required/],
])('tls() refuses %s', (_name, options, message) => {
  expect(() => tls(options as never)).toThrow(message);
});

it.each([
  ['a byte-order mark', Buffer.from(`\ufeff${server.key}`)],
  ['CRLF', server.key.replaceAll('\n', '\r\n')],
  ['indentation', server.key.replace(/^(?=.)/gm, '  ')],
  ['its line ends spelled out', server.key.replaceAll('\n', '\\n')],
  ['spaces for its line ends', server.key.trim().replaceAll('\n', ' ')],
  ['no line ends', server.key.replaceAll('\n', '')],
  ['the quotes of an env file', JSON.stringify(server.key)],
  ['UTF-16LE', Buffer.from(`\ufeff${server.key}`, 'utf16le')],
  ['UTF-16BE and no mark', Buffer.from(server.key, 'utf16le').swap16()],
])('tls() reads a file saved with %s', (_name, key) => {
  expect(tls({ cert: server.cert, key }).options.key).toBe(server.key);
});

it.each([
  ['no line end between files', server.cert.trim() + ca],
  ['a byte-order mark between files', `${server.cert.trim()}\ufeff${ca}`],
  ['an indented issuer', server.cert + ca.replace(/^(?=.)/gm, '\t')],
])('tls() keeps the whole of a chain with %s', (_name, cert) => {
  expect(tls({ cert, key: server.key }).options.cert).toBe(server.cert + ca);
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

it.each([
  ['aes', passphrase],
  ['triple-des', passphrase],
  ['no-passphrase', undefined],
  ['null-passphrase', undefined],
  ['plain', undefined],
])('tls() reads the key and the chain, in order, from %s.p12', (name, passphrase) => {
  const { cert } = tls({ pfx: pkcs12(name), passphrase }).options;
  const chain = String(cert).split(/(?=-----BEGIN)/);
  expect(chain.map((pem) => new X509Certificate(pem).subject)).toEqual(['CN=leaf', 'CN=middle', 'CN=root']);
});

it('tls() reads a pfx whose lengths are left open, as browsers write it', () => {
  const strict = pkcs12('plain');
  const pfx = Buffer.concat([Buffer.of(0x30, 0x80), strict.subarray(4), Buffer.of(0, 0)]);
  expect(tls({ pfx }).options).toEqual(tls({ pfx: strict }).options);
});

it('a renewal may change from PEM to pfx and back', () => {
  const credentials = tls(server);
  credentials.update({ pfx: pkcs12('aes'), passphrase });
  expect(new X509Certificate(String(credentials.options.cert)).subject).toBe('CN=leaf');
  credentials.update(client);
  expect(credentials.options).toMatchObject(client);
});

it.each([
  ['Latin-1 comments', Buffer.from(`# Autorité\n${server.cert}Issuer: Türk\n${ca}`, 'latin1')],
  ['all on one line', (server.cert + ca).replaceAll('\n', ' ')],
  ['blocks of other kinds', `${server.key}${server.cert}-----BEGIN X509 CRL-----\nAAAA\n-----END X509 CRL-----\n${ca}`],
  ['no line end between files', server.cert.trim() + ca],
  ['a byte-order mark between files', `${server.cert}\ufeff${ca}`],
  ['indentation', (server.cert + ca).replace(/^/gm, '  ')],
])('tls() finds every root in a bundle with %s', (_name, bundle) => {
  expect(tls({ ca: bundle }).options.ca).toEqual([server.cert + ca]);
});

it('tls() reads on past a damaged root, and warns of it', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  expect(tls({ ca: `# roots\n${server.cert.slice(0, 150)}\n${ca}` }).options.ca).toEqual([ca]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('line 2 is damaged')]]);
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
