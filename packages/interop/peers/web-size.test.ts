// A typed client for one service, bundled, minified and gzipped, beside connect-web's.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { bundleForPage, repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { makeFolder } from '../test/support.js';
import { pathOf, prepare } from './tools.js';

const ECHO = { proto: pathOf('../../examples/src/echo.proto'), service: 'Echo', call: "unary({ text: 'hi' })" };
const SHOP = { proto: pathOf('browser/shop.proto'), service: 'Orders', call: "get({ note: 'hi' })" };

async function connectWebBundle({ proto, service, call }) {
  const out = await makeFolder();
  const plugins = [{ local: join(repositoryRoot, 'packages/protobuf/node_modules/.bin/protoc-gen-es'), out }];
  const template = JSON.stringify({ version: 'v2', plugins });
  await prepare(pathOf('../node_modules/.bin/buf'), ['generate', '--template', template, basename(proto)], {
    cwd: dirname(proto),
  });
  const contents = `${readFileSync(join(out, `${basename(proto, '.proto')}_pb.js`), 'utf8').replaceAll('export const', 'const')}
    import { createClient } from '@connectrpc/connect';
    import { createGrpcWebTransport } from '@connectrpc/connect-web';
    console.log(await createClient(${service}, createGrpcWebTransport({ baseUrl: '/rpc' })).${call});`;
  const options = { format: 'esm', target: 'es2022', bundle: true, minify: true, write: false };
  return (await build({ stdin: { contents, resolveDir: pathOf('.') }, ...options })).outputFiles[0].text;
}

/** Ours and connect-web's, each within 0.5 kB of the figure in the manual's row. */
async function sizesOf(schema, row) {
  const { proto, service, call } = schema;
  const script = `
    import { createChannel, createClient } from '@switchyard/grpc/web';
    import { ${service} } from './generated/${basename(proto, '.proto')}.js';
    console.log(await createClient(${service}, createChannel('web:/rpc')).${call});`;
  const bundles = await Promise.all([bundleForPage(script, pathToFileURL(proto)), connectWebBundle(schema)]);
  const [ours, theirs] = bundles.map((code) => gzipSync(code).length);
  const lines = readFileSync(join(repositoryRoot, 'docs/browsers.md'), 'utf8').split('\n');
  const stated = lines.find((line) => line.startsWith(`| ${row}`)).match(/[\d.]+(?= kB)/g);
  expect.soft(Math.abs(ours / 1000 - stated[0]), `ours is ${ours} bytes`).toBeLessThan(0.5);
  expect.soft(Math.abs(theirs / 1000 - stated[1]), `connect-web's is ${theirs} bytes`).toBeLessThan(0.5);
  return { ours, theirs };
}

test("a typed client is no larger than connect-web's, and both have the sizes that the manual gives", async () => {
  const { ours, theirs } = await sizesOf(ECHO, 'The example');
  expect(ours).toBeLessThanOrEqual(theirs);
});

test('with a richer schema, both have the sizes that the manual gives', () => sizesOf(SHOP, 'An order'));
