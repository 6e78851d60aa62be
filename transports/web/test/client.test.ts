// The client, against what other servers and proxies may answer.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { Code, createChannel, createClient } from '@switchyard/grpc';
import { expect, onTestFinished, test } from 'vitest';
import { Echo, frame } from './support.js';

const REPLY = frame(Echo.methods.down.responseCodec.encode({ n: 7 }));
const trailers = (code) => frame(`Grpc-Status:${code}\r\n`, 0x80);
const ANSWER = Buffer.concat([REPLY, trailers(0)]);

async function answering(headers, body) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.writeHead(200, { 'content-type': 'application/grpc-web', ...headers }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const channel = createChannel(`web:http://127.0.0.1:${server.address().port}/rpc`);
  onTestFinished(() => {
    channel.close();
    server.close().closeAllConnections();
  });
  return { channel, paths };
}

test.each([
  ['no body', Code.NOT_FOUND, '', [Code.NOT_FOUND]],
  ['no body', Code.OK, '', []],
  ['trailers', Code.NOT_FOUND, trailers(Code.ABORTED), [Code.ABORTED]],
  ['a reply and trailers', Code.OK, ANSWER, [{ n: 7 }]],
  ['a reply alone', Code.OK, REPLY, [{ n: 7 }, Code.INTERNAL]],
])('%s after headers with the status %i', async (_, code, body, expected) => {
  const { channel } = await answering({ 'grpc-status': code }, body);
  const outcome = [];
  try {
    for await (const { n } of createClient(Echo, channel).down({})) outcome.push({ n });
  } catch (error) {
    outcome.push(error.code);
  }
  expect(outcome).toEqual(expected);
});

test('a body that a proxy has compressed is read, and its coding is no metadata', async () => {
  const { channel } = await answering({ 'content-encoding': 'gzip', 'x-own': '1' }, gzipSync(ANSWER));
  const seen = [];
  const reply = await createClient(Echo, channel).unary({}, { onHeaders: (headers) => seen.push(...headers) });
  expect([reply.n, seen]).toEqual([7, [['x-own', '1']]]);
});

test.each(['/../admin', '/%2E%2e/admin', '/..\\admin', '/a/b?c', '/a/b#c', 'a/b'])(
  'the path %s, which a URL would read as another, is not sent',
  async (path) => {
    const { channel, paths } = await answering({}, ANSWER);
    const client = createClient({ name: 'a', methods: { odd: { ...Echo.methods.unary, path } } }, channel);
    await expect(client.odd({})).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
    expect(paths).toEqual([]);
  },
);
