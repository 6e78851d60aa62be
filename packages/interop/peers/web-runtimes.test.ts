// The web transport in Chromium and on Bun.
import { createRequire } from 'node:module';
import { Code, createChannel, createClient, createDefaultRegistry, createServer, parseProto } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { launchServer } from '../test/support.js';
import { launchChromium, servePage } from './browser/chromium.js';
import { DETAIL, PROBE_PROTO, probeHandlers, waiting } from './browser/probe.js';

const Probe = (await parseProto(PROBE_PROTO)).service('probe.Probe');
const browser = await launchChromium();
afterAll(() => browser.close());
const eventually = (check) => vi.waitFor(check, { timeout: 20_000 });

test('the example page calls over web: and ws: under a strict Content-Security-Policy', async () => {
  const example = await launchServer(process.execPath, [
    await compile(new URL('../../examples/src/web/main.ts', import.meta.url)),
  ]);
  onTestFinished(example.close);
  const page = await browser.newPage({ viewport: { width: 860, height: 520 } });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => /Content.Security/i.test(message.text()) && problems.push(message.text()));
  await page.goto(example.address);
  await page.locator('tbody tr').nth(7).waitFor();
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  const [stream, empty] = ['hello 1, hello 2, hello 3', expect.stringContaining('the text is empty')];
  expect(await page.locator('td:last-child').allTextContents()).toEqual([
    ...['HELLO', stream, expect.stringContaining('use a ws: address'), empty],
    ...['HELLO', stream, 'HELLO, AGAIN', empty],
  ]);
  expect(problems).toEqual([]);
});

test('grpc-web in text mode calls from a listed origin, and from no other', async () => {
  const { server: site, origin } = await servePage([new URL('./browser/grpc-web-page.ts', import.meta.url)]);
  onTestFinished(() => void site.close());
  const admit = vi.fn();
  const [open, closed] = await Promise.all(
    [[origin], []].map(async (allowedOrigins) => {
      const server = createServer({ registry: createDefaultRegistry({ web: { allowedOrigins } }), admit });
      onTestFinished(() => server.close());
      server.addService(Probe, probeHandlers);
      return (await server.listen('web:http://127.0.0.1:0')).address.slice('web:'.length);
    }),
  );
  const page = await browser.newPage();
  await page.goto(origin);
  const call = (...args) => page.evaluate((given) => globalThis.callMany(...given), args);
  expect((await call(closed, 'hi')).code).not.toBe(Code.OK);
  expect(admit).not.toHaveBeenCalled();
  expect(await call(open, 'hi')).toMatchObject({ texts: ['hi', 'hi'], code: Code.OK, trailers: { 'x-late': '2' } });
  const trailers = { 'grpc-status-details-bin': expect.any(String) };
  expect(await call(open, 'fail')).toMatchObject({
    texts: ['fail'],
    code: Code.NOT_FOUND,
    details: 'no café',
    trailers,
  });
  expect((await call(open, 'wait', { deadline: String(Date.now() + 500) })).code).toBe(Code.DEADLINE_EXCEEDED);
  await eventually(() => expect(waiting.size).toBe(0));
  await page.evaluate((url) => void globalThis.callMany(url, 'wait'), open);
  await eventually(() => expect(waiting.size).toBe(1));
  await page.evaluate(() => globalThis.cancel());
  await eventually(() => expect(waiting.size).toBe(0));
});

test('the fetch handler serves on Bun', async () => {
  // The package's own bin is put in place by an install script, which is not run.
  const beside = createRequire(createRequire(import.meta.url).resolve('bun/package.json'));
  const bun = beside.resolve(`@oven/bun-${process.platform}-${process.arch.replace('arm64', 'aarch64')}/bin/bun`);
  const program = await compile(new URL('./browser/bun-server.ts', import.meta.url));
  const { address, close } = await launchServer(bun, ['--no-install', program], { env: { DO_NOT_TRACK: '1' } });
  onTestFinished(close);
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"text":"hi"}' };
  expect(await (await fetch(`${address}/probe.Probe/One`, init)).json()).toEqual({ text: 'hi' });

  await using channel = createChannel(`web:${address}`);
  const client = createClient(Probe, channel);
  const text = 'x'.repeat(1 << 20);
  expect((await client.one({ text })).text).toBe(text);
  await expect(client.one({ text: 'fail' })).rejects.toMatchObject({ code: Code.NOT_FOUND, details: [DETAIL] });
  const countWaiting = async () => (await fetch(`${address}/waiting`)).json();
  for await (const _ of client.many({ text: 'wait' })) {
    await eventually(async () => expect(await countWaiting()).toBe(1));
    break;
  }
  await eventually(async () => expect(await countWaiting()).toBe(0));
});
