// buf curl (quic-go) calls our HTTP/3 server, and our client asks ngtcp2's.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { Code, createChannel, createClient, createDefaultRegistry, createServer, tls } from '@switchyard/grpc';
import http3 from '@switchyard/grpc/http3';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { handlers } from '../src/handlers.js';
import { TestService } from '../src/service.js';
import { certificates, launch, makeFolder, portOf, startOurServer } from '../test/support.js';
import { pathOf, prepare } from './tools.js';

const registry = createDefaultRegistry().register(http3);
const folder = await makeFolder();
const { port, close } = await startOurServer({ useTls: true, address: 'h3:127.0.0.1:0', registry });
afterAll(close);

function curl(method, requests, flags = [], at = port) {
  const { child, finished } = launch(pathOf('../node_modules/.bin/buf'), [
    ...['curl', '--http3', '--protocol', 'grpc', '--cacert', join(folder, 'ca.pem'), ...flags],
    ...['--schema', pathOf('../src/test_service.proto'), '-d', '@-'],
    `https://127.0.0.1:${at}/grpc.testing.TestService/${method}`,
  ]);
  child.stdin.end(requests.map((request) => JSON.stringify(request)).join('\n'));
  return finished;
}

const payload = (size) => ({ payload: { body: Buffer.alloc(size).toString('base64') } });
const replies = (...sizes) => ({ responseParameters: sizes.map((size) => ({ size })) });
const sizesIn = ({ stdout }) =>
  [...stdout.matchAll(/"body": +"([^"]*)/g)].map(([, body]) => Buffer.byteLength(body, 'base64'));

describe('buf curl --http3', () => {
  test('unary, with large messages, metadata and trailers', async () => {
    const flags = ['-v', '-H', 'x-grpc-test-echo-initial: hi', '-H', 'x-grpc-test-echo-trailing-bin: q6ur'];
    const result = await curl('UnaryCall', [{ responseSize: 3_000_000, ...payload(3_000_000) }], flags);
    expect([result.code, sizesIn(result)]).toEqual([0, [3_000_000]]);
    expect(result.stderr).toMatch(/< .*echo-initial: hi[\s\S]*< .*echo-trailing-bin: q6ur/i);
  });

  test('a stream of replies', async () => {
    expect(sizesIn(await curl('StreamingOutputCall', [replies(1, 2_000_000, 9)]))).toEqual([1, 2_000_000, 9]);
  });

  test('a stream of requests', async () => {
    const { stdout } = await curl('StreamingInputCall', [1, 2_000_000, 9].map(payload));
    expect(JSON.parse(stdout)).toEqual({ aggregatedPayloadSize: 2_000_010 });
  });

  test('streams both ways', async () => {
    const requests = [5, 1_000_000, 7].map((size) => ({ ...replies(size), ...payload(size) }));
    expect(sizesIn(await curl('FullDuplexCall', requests))).toEqual([5, 1_000_000, 7]);
  });

  test('errors: alone, after a reply, and for a message that is too large', async () => {
    const failing = { responseStatus: { code: Code.NOT_FOUND, message: 'no café' } };
    const [alone, late, large] = await Promise.all([
      curl('UnaryCall', [failing]),
      curl('FullDuplexCall', [replies(3), failing]),
      curl('UnaryCall', [payload(5_000_000)]),
    ]);
    for (const { stderr } of [alone, late]) expect(stderr).toMatch(/"not_found"[\s\S]*no café/);
    expect(sizesIn(late)).toEqual([3]);
    expect(large.stderr).toMatch(/"resource_exhausted"[\s\S]*maxReceiveMessageBytes/);
  });

  test('a call that is given up ends its handler', async () => {
    const server = createServer({ registry });
    onTestFinished(() => server.close());
    const ended = vi.fn();
    server.addService(TestService, { ...handlers, emptyCall: (_, { signal }) => once(signal, 'abort').then(ended) });
    const { address } = await server.listen('h3:127.0.0.1:0', { credentials: tls(certificates.server) });
    expect((await curl('EmptyCall', [{}], ['--timeout', '3s'], portOf(address))).stderr).toMatch(/deadline/);
    await vi.waitFor(() => expect(ended).toHaveBeenCalled(), 20_000);
  });
});

test('ngtcp2’s server, which has no gRPC, answers our client with its 404 page', async () => {
  await prepare('/usr/sbin/gtlsserver', ['--help']);
  const probe = createSocket('udp4').bind(0, '127.0.0.1');
  await once(probe, 'listening');
  const free = probe.address().port;
  await once(probe.close(), 'close');
  const files = ['server.key', 'server.pem'].map((name) => join(folder, name));
  const peer = launch('/usr/sbin/gtlsserver', ['--validate-addr', '-d', folder, '127.0.0.1', String(free), ...files]);
  onTestFinished(peer.close);
  await using channel = createChannel(`h3:127.0.0.1:${free}`, { registry, credentials: tls({ ca: certificates.ca }) });
  const options = { waitForReady: true, timeoutMs: 30_000, metadata: { 'x-note': 'from switchyard' } };
  const error = await createClient(TestService, channel)
    .emptyCall({}, options)
    .catch((failure) => failure);
  expect([error.code, error.trailers.get('server')]).toEqual([Code.UNIMPLEMENTED, expect.stringContaining('nghttp3')]);
  expect(error.message).toMatch(/HTTP status 404 and content-type "text\/html/);
  expect((await peer.close()).stderr).toMatch(
    /:path: \/grpc.testing.TestService\/EmptyCall[\s\S]*x-note: from switchyard/,
  );
});
