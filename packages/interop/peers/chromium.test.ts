import { Code, createDefaultRegistry, createServer, createWebSocketHandler, tls } from '@switchyard/grpc';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { certificates } from '../test/support.js';
import { launchChromium, servePage } from './browser/chromium.js';
import { handlers, Notes } from './browser/notes.js';

const cleanUps = [];
const addresses = { 'a Web Worker': 'worker:notes' };
const problems = [];
let play: (scene: string, address: string) => Promise<unknown>;

function serve(options?) {
  const server = createServer(options);
  server.addService(Notes, handlers);
  cleanUps.push(() => server.close());
  return server;
}

beforeAll(async () => {
  const site = await servePage(['page', 'web-worker'].map((name) => new URL(`./browser/${name}.ts`, import.meta.url)));
  const browser = await launchChromium();
  cleanUps.push(
    () => browser.close(),
    () => site.server.close(),
  );
  const server = serve({ registry: createDefaultRegistry({ web: { allowedOrigins: [site.origin] } }) });
  addresses['ws:'] = (await server.listen('ws://127.0.0.1:0/rpc')).address;
  addresses['wss:'] = (await server.listen('wss://127.0.0.1:0', { credentials: tls(certificates.server) })).address;
  site.server.on('upgrade', createWebSocketHandler(serve()));
  addresses['ws: on the page’s own server'] = site.origin.replace('http', 'ws');
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  page.on('pageerror', (error) => problems.push(error));
  await page.goto(site.origin);
  play = (...args) => page.evaluate(([scene, address]) => globalThis.play(scene, address), args);
});

afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
  expect(problems).toEqual([]);
});

describe.each(['ws:', 'wss:', 'ws: on the page’s own server', 'a Web Worker'])('a page and %s', (peer) => {
  test('make calls of all four shapes, large ones and failing ones', async () => {
    expect(await play('shapes', addresses[peer])).toEqual({
      unary: 'hi',
      down: ['a', 'b', 'c'],
      up: 'a b c',
      turns: ['A', 'B'],
      isLargeIntact: true,
      failure: [Code.NOT_FOUND, 'no such note: é', 0, 255],
    });
  });

  test('hold the server back while the page does not read', async () => {
    const { sent, received } = await play('slowReader', addresses[peer]);
    expect(sent).toBeLessThan(64);
    expect(received).toBe(1000);
  });
});

test('a page of an origin that is not listed starts no call', async () => {
  const events = [];
  const { address } = await serve({ observers: [({ type }) => events.push(type)] }).listen('ws://127.0.0.1:0');
  expect(await play('failure', address)).toEqual([Code.UNAVAILABLE, expect.stringContaining('allowedOrigins')]);
  expect(events).toContain('connect-failed');
  expect(events).not.toContain('connection-open');
});

test('a name that the Web Worker does not serve fails at once', async () => {
  expect(await play('failure', 'worker:other')).toEqual([
    Code.UNAVAILABLE,
    expect.stringContaining('no thread is listening'),
  ]);
});
