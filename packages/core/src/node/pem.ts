import { X509Certificate } from 'node:crypto';
import { decodeText, messageOf } from '../util/text.js';

const CERTIFICATE = /-----BEGIN ((?:TRUSTED |X509 )?CERTIFICATE)-----([^-]*)(?:-----END \1-----)?/g;
const ONE_LINE_BLOCK = /-----BEGIN ([A-Z\d ]+)-----([A-Za-z\d+/= \t]+)-----END \1-----\n?/g;

/**
 * PEM as OpenSSL wants it, which passes over a block that is indented without a word. Files get joined with no line
 * end between them, and one in an environment variable has `\n` spelled out, has lost its line ends, or has kept
 * its quotes.
 */
export function decodePem(content: string | Uint8Array): string {
  return textOf(content)
    .replace(/(?:\\r)?\\n/g, '\n')
    .replace(/^\s*(["'])(\s*-----BEGIN .*)\1\s*$/s, '$2')
    .replace(ONE_LINE_BLOCK, (_, label: string, base64: string) => pemBlock(label, Buffer.from(base64, 'base64')))
    .replace(/(?<=-----)[ \t\ufeff]*(?=-----BEGIN )/g, '\n')
    .replace(/^[ \t\ufeff]+/gm, '');
}

/** Only the comments around PEM's blocks can be other than ASCII, so their encoding does not matter. */
function textOf(content: string | Uint8Array): string {
  try {
    return decodeText(content);
  } catch {
    return decodeText(Buffer.from(content).toString('latin1'));
  }
}

export function pemBlock(label: string, der: Buffer): string {
  return `-----BEGIN ${label}-----\n${der.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}

/**
 * The certificates in a bundle of roots, and nothing else. Node stops without a word at the first that it cannot
 * read; this skips it, as grpc-go does, and warns. Throws if none is left.
 */
export function readRoots(bundle: string, source: string): string {
  const roots: string[] = [];
  const problems: string[] = [];
  for (const { 1: label = '', 2: base64 = '', index } of bundle.matchAll(CERTIFICATE)) {
    const root = pemBlock(label, Buffer.from(base64, 'base64'));
    try {
      new X509Certificate(root);
      roots.push(root);
    } catch (error) {
      const line = bundle.slice(0, index).split('\n').length;
      problems.push(`the certificate on line ${line} is damaged (${messageOf(error)})`);
    }
  }
  if (roots.length === 0) throw new Error(problems[0] ?? 'it has no PEM certificate');
  if (problems.length > 0) process.emitWarning(`Some roots in ${source} were skipped: ${problems.join('; ')}`);
  return roots.join('');
}
