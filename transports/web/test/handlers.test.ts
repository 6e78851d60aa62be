import { once } from 'node:events';
import * as http1 from 'node:http';
import * as http2 from 'node:http2';
import { createFetchHandler, createWebHandler } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test } from 'vitest';
import { echoServer, frame, framesOf, JSON_TYPE, overHttp1, overHttp2 } from './support.js';

describe.each([
  ['node:http', http1, overHttp1],
  ['node:http2', http2, overHttp2],
])('inside %s', (_, { createServer }, ask) => {
  async function host(before = async () => {}) {
    const { server, seen } = echoServer();
    const handler = createWebHandler(server, { prefix: '/rpc' });
    const site = createServer((request, response) =>
      before(request).then(() => handler(request, response, () => response.end('the site'))),
    );
    await once(site.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void site.close());
    return { server, seen, url: `http://127.0.0.1:${site.address().port}` };
  }

  test('calls are served, and other JSON goes to the host', async () => {
    const { url } = await host();
    const paths = ['/rpc/demo.Echo/Unary', '/rpc/login', '/demo.Echo/Unary'];
    const answers = await Promise.all(paths.map((path) => ask(url + path, { body: '{"text":"hi"}' })));
    expect(answers.map(({ text }) => text)).toEqual(['{"text":"hi"}', 'the site', 'the site']);
    const streamed = await ask(`${url}/rpc/demo.Echo/Down`, {
      headers: { 'content-type': 'application/grpc-web+json' },
      body: frame('{"n":2}'),
    });
    expect(framesOf(streamed.body)).toEqual([
      [0, '{}'],
      [0, '{"n":1}'],
      [128, 'grpc-status: 0\r\n'],
    ]);
  });

  test.each([{ origin: 'https://other.example' }, { host: 'rebound.example', origin: 'http://rebound.example' }])(
    '%o is kept out',
    async (stranger) => {
      const { url, seen } = await host();
      const { status } = await ask(`${url}/rpc/demo.Echo/Unary`, {
        headers: { ...JSON_TYPE, ...stranger },
        body: '{}',
      });
      expect([status, seen]).toEqual([403, []]);
    },
  );

  test('a body that the host has read is explained', async () => {
    const { url } = await host((request) => once(request.resume(), 'end'));
    expect(await ask(`${url}/rpc/demo.Echo/Unary`, { body: '{}' })).toMatchObject({
      status: 500,
      text: expect.stringContaining('before anything that parses'),
    });
  });
});

describe('behind middleware that has set headers', () => {
  async function host(added, before = () => {}) {
    const addHeaders = (context, next) => {
      for (const [name, value] of added) context.headers.append(name, value);
      return next();
    };
    const handler = createWebHandler(echoServer({ interceptors: [addHeaders] }).server);
    const site = http1.createServer((request, response) => {
      before(response.setHeader('set-cookie', 'host=1').setHeader('cache-control', 'private'));
      handler(request, response);
    });
    await once(site.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void site.close());
    return `http://127.0.0.1:${site.address().port}/demo.Echo`;
  }

  test('no cookie or repeated value is lost', async () => {
    const url = await host(
      ['set-cookie', 'x-tag'].flatMap((name) => [
        [name, 'a=1'],
        [name, 'b=2'],
      ]),
    );
    const { headers } = await overHttp1(`${url}/Unary`, { body: '{}' });
    expect(headers).toMatchObject({ 'set-cookie': ['host=1', 'a=1', 'b=2'], 'x-tag': 'a=1, b=2' });
  });

  test('a header that HTTP/1.1 refuses fails the call', async () => {
    expect(await overHttp1(`${await host([['trailer', 'x']])}/Unary`, { body: '{}' })).toMatchObject({
      status: 500,
      headers: { 'set-cookie': ['host=1'] },
      text: expect.stringContaining('could not be sent'),
    });
  });

  test('a wrapper of writeHead gets headers by name, and is told not to compress a stream', async () => {
    let given: unknown;
    const url = await host([], (response) => {
      const writeHead = response.writeHead.bind(response);
      response.writeHead = (status, headers) => {
        given = headers;
        return writeHead(status, headers);
      };
    });
    const headers = { 'content-type': 'application/connect+json' };
    await overHttp1(`${url}/Down`, { headers, body: frame('{"n":1}') });
    expect(given).toMatchObject({ ...headers, 'cache-control': ['private', 'no-transform'] });
  });
});

describe('the fetch handler', () => {
  const requestTo = (name, init) =>
    new Request(`http://localhost/demo.Echo/${name}`, { method: 'POST', headers: JSON_TYPE, ...init });
  const streaming = { 'content-type': 'application/connect+json' };

  test('answers, keeps strangers out, and refuses calls once the server has shut down', async () => {
    const { server } = echoServer();
    const handle = createFetchHandler(server);
    const text = 'x'.repeat(100_000);
    expect(await (await handle(requestTo('Unary', { body: JSON.stringify({ text }) }))).json()).toEqual({ text });
    const stranger = { ...JSON_TYPE, origin: 'https://other.example' };
    expect((await handle(requestTo('Unary', { headers: stranger, body: '{}' }))).status).toBe(403);
    await server.shutdown();
    expect((await handle(requestTo('Unary', { body: '{}' }))).status).toBe(503);
  });

  test.each(['signal', 'body'])('cancels a call through its %s', async (way) => {
    const { server, seen } = echoServer();
    const aborter = new AbortController();
    const request = requestTo('Down', {
      headers: streaming,
      body: frame('{"n":1,"text":"wait"}'),
      signal: aborter.signal,
    });
    const reader = (await createFetchHandler(server)(request)).body.getReader();
    await reader.read();
    const aborted = once(seen[0].signal, 'abort');
    await (way === 'signal' ? aborter.abort() : reader.cancel());
    await aborted;
    expect(request.signal.aborted).toBe(way === 'signal');
  });
});

test.each([createWebHandler, createFetchHandler])('bad arguments are named', (create) => {
  const { server } = echoServer();
  expect(() => create({})).toThrow(/takes a Switchyard server/);
  expect(() => create(server, { prefix: 'rpc' })).toThrow(/prefix must start/);
  expect(() => create(server, { origins: [] })).toThrow(/allowedOrigins/);
});
