const METHOD = /^(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE) /;
const LONGEST_METHOD_BYTES = 8;

const TEXT = 'This port serves gRPC, which needs HTTP/2. Call it with a gRPC client, such as "switchyard call".\n';

/** What a browser or curl is told at a port without TLS, in place of frames that it cannot read. */
export const HTTP1_ANSWER: Buffer = Buffer.from(
  [
    'HTTP/1.1 505 HTTP Version Not Supported',
    'content-type: text/plain; charset=utf-8',
    `content-length: ${TEXT.length}`,
    'connection: close',
    '',
    TEXT,
  ].join('\r\n'),
);

/** Judges by the first bytes that a client sent. */
export function isHttp1Request(bytes: Buffer, length: number): boolean {
  return METHOD.test(bytes.toString('latin1', 0, Math.min(length, LONGEST_METHOD_BYTES)));
}
