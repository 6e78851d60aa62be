import {
  createDecipheriv,
  createHash,
  createPrivateKey,
  type KeyObject,
  pbkdf2Sync,
  X509Certificate,
} from 'node:crypto';
import { Asn1 } from './asn1.js';

// Node can load PKCS #12 (RFC 7292), but then trusts the authorities in the file beside those that it was told to.
// An identity must not decide who is trusted, so the file is turned into a certificate chain and a key here.

const DATA = '2a864886f70d010701';
const KEY_BAG = '2a864886f70d010c0a0101';
const ENCRYPTED_KEY_BAG = '2a864886f70d010c0a0102';
const CERTIFICATE_BAG = '2a864886f70d010c0a0103';
const PBES2 = '2a864886f70d01050d';
const SHA1_AND_TRIPLE_DES = '2a864886f70d010c0103';
const SEQUENCE = 0x30;
/** Well above what any tool writes, and still a matter of seconds. */
const MAX_ROUNDS = 5_000_000;

const DIGESTS: Readonly<Record<string, string>> = {
  '2a864886f70d0207': 'sha1',
  '2a864886f70d0208': 'sha224',
  '2a864886f70d0209': 'sha256',
  '2a864886f70d020a': 'sha384',
  '2a864886f70d020b': 'sha512',
};
const CIPHERS: Readonly<Record<string, readonly [name: string, keyBytes: number]>> = {
  '608648016503040102': ['aes-128-cbc', 16],
  '608648016503040116': ['aes-192-cbc', 24],
  '60864801650304012a': ['aes-256-cbc', 32],
  '2a864886f70d0307': ['des-ede3-cbc', 24],
};

/** The file's key, and the chain of certificates that starts with the key's own, as PEM. */
export function readPkcs12(file: Uint8Array, passphrase: string): { cert: string; key: string } {
  const keys: KeyObject[] = [];
  const certificates: X509Certificate[] = [];
  const sections = new Asn1(new Asn1(Buffer.from(file)).at(1).at(1).bytes).children;
  for (const bag of sections.flatMap((section) => bagsIn(section, passphrase))) {
    const type = bag.at(0).id;
    const value = bag.at(1).at(0);
    if (type === CERTIFICATE_BAG) certificates.push(new X509Certificate(value.at(1).bytes));
    if (type !== KEY_BAG && type !== ENCRYPTED_KEY_BAG) continue;
    const key = type === KEY_BAG ? value : decrypt(value.at(0), value.at(1).bytes, passphrase);
    keys.push(createPrivateKey({ key: key.encoded, format: 'der', type: 'pkcs8' }));
  }

  const [key] = keys;
  if (key === undefined || keys.length > 1) throw new Error(`it has ${keys.length} private keys, and must have one`);
  const chain = new Set<X509Certificate>();
  let next = certificates.find((certificate) => certificate.checkPrivateKey(key));
  if (next === undefined) throw new Error('it has no certificate for its key');
  while (next !== undefined) {
    const subject: X509Certificate = next;
    chain.add(subject);
    next = certificates.find((issuer) => !chain.has(issuer) && subject.checkIssued(issuer));
  }
  return { cert: [...chain].join(''), key: key.export({ type: 'pkcs8', format: 'pem' }).toString() };
}

function bagsIn(section: Asn1, passphrase: string): readonly Asn1[] {
  if (section.at(0).id === DATA) return new Asn1(section.at(1).bytes).children;
  const encrypted = section.at(1).at(0).at(1);
  return decrypt(encrypted.at(1), encrypted.at(2).bytes, passphrase).children;
}

function decrypt(algorithm: Asn1, bytes: Buffer, passphrase: string): Asn1 {
  const scheme = algorithm.at(0).id;
  if (scheme !== PBES2 && scheme !== SHA1_AND_TRIPLE_DES) throw unsupported();
  const parameters = algorithm.at(1);
  const ciphers =
    scheme === PBES2
      ? [pbes2Cipher(parameters, passphrase)]
      : passwordsOf(passphrase).map((password) => tripleDesCipher(parameters, password));
  let cause: unknown;
  for (const cipher of ciphers) {
    const decipher = createDecipheriv(...cipher);
    try {
      const plain = Buffer.concat([decipher.update(bytes), decipher.final()]);
      const value = new Asn1(plain);
      // One wrong key in 256 gives valid padding.
      if (value.tag === SEQUENCE && value.encoded.length === plain.length) return value;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(passphrase === '' ? 'it needs its passphrase' : 'the passphrase is wrong', { cause });
}

/** To some programs, no passphrase is an empty text, which has its terminator. To others it is no bytes at all. */
function passwordsOf(passphrase: string): Buffer[] {
  const terminated = Buffer.from(`${passphrase}\0`, 'utf16le').swap16();
  return passphrase === '' ? [terminated, Buffer.alloc(0)] : [terminated];
}

type Cipher = [name: string, key: Buffer, iv: Buffer];

/** RFC 8018, appendix A.4. */
function pbes2Cipher(parameters: Asn1, passphrase: string): Cipher {
  const derivation = parameters.at(0).at(1);
  const hmac = derivation.children.find(({ tag }) => tag === SEQUENCE);
  const digest = hmac === undefined ? 'sha1' : DIGESTS[hmac.at(0).id];
  const cipher = CIPHERS[parameters.at(1).at(0).id];
  if (digest === undefined || cipher === undefined) throw unsupported();
  const [name, keyBytes] = cipher;
  const key = pbkdf2Sync(passphrase, derivation.at(0).bytes, roundsOf(derivation), keyBytes, digest);
  return [name, key, parameters.at(1).at(1).bytes];
}

/** RFC 7292, appendix B.2. Windows and older versions of Java write this. */
function tripleDesCipher(parameters: Asn1, password: Buffer): Cipher {
  const blockBytes = 64;
  const rounds = roundsOf(parameters);
  const inBlocks = (bytes: Buffer): Buffer => Buffer.alloc(Math.ceil(bytes.length / blockBytes) * blockBytes, bytes);

  const derive = (purpose: number, size: number): Buffer => {
    const input = Buffer.concat([inBlocks(parameters.at(0).bytes), inBlocks(password)]);
    let output = Buffer.alloc(0);
    while (output.length < size) {
      let hash: Buffer = Buffer.concat([Buffer.alloc(blockBytes, purpose), input]);
      for (let round = 0; round < rounds; round++) hash = createHash('sha1').update(hash).digest();
      output = Buffer.concat([output, hash]);
      // Each block of the input, as one number, grows by the repeated hash and one.
      const addend = inBlocks(hash);
      for (let i = input.length - 1, sum = 0; i >= 0; i--) {
        const carry = i % blockBytes === blockBytes - 1 ? 1 : sum >> 8;
        sum = input.readUInt8(i) + addend.readUInt8(i % blockBytes) + carry;
        input[i] = sum;
      }
    }
    return output.subarray(0, size);
  };
  return ['des-ede3-cbc', derive(1, 24), derive(2, 8)];
}

function roundsOf(derivation: Asn1): number {
  const rounds = derivation.at(1).integer;
  if (rounds <= MAX_ROUNDS) return rounds;
  throw new Error(`its key takes ${rounds} rounds to derive, and the limit is ${MAX_ROUNDS}`);
}

function unsupported(): Error {
  return new Error(
    'its cipher is neither AES nor Triple DES, and is probably RC2, which Node no longer has; ' +
      'convert it to PEM with "openssl pkcs12 -legacy -noenc -in FILE"',
  );
}
