// A typed client for one service, bundled, minified and gzipped, beside connect-web's.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bundleForPage, repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { makeFolder } from '../test/support.js';
import { pathOf, prepare } from './tools.js';

const PROTO = new URL('../../examples/src/echo.proto', import.meta.url);

async function connectWebBundle() {
  const out = await makeFolder();
  const plugins = [{ local: join(repositoryRoot, 'packages/protobuf/node_modules/.bin/protoc-gen-es'), out }];
  const template = JSON.stringify({ version: 'v2', plugins });
  await prepare(pathOf('../node_modules/.bin/buf'), ['generate', '--template', template, 'echo.proto'], {
    cwd: pathOf('../../examples/src'),
  });
  const contents = `${readFileSync(join(out, 'echo_pb.js'), 'utf8').replaceAll('export const', 'const')}
    import { createClient } from '@connectrpc/connect';
    import { createGrpcWebTransport } from '@connectrpc/connect-web';
    console.log(await createClient(Echo, createGrpcWebTransport({ baseUrl: '/rpc' })).unary({ text: 'hi' }));`;
  const options = { format: 'esm', target: 'es2022', bundle: true, minify: true, write: false };
  return (await build({ stdin: { contents, resolveDir: pathOf('.') }, ...options })).outputFiles[0].text;
}

test("a typed client is no larger than connect-web's, and both have the sizes that the manual gives", async () => {
  const script = `
    import { createChannel, createClient } from '@switchyard/grpc/web';
    import { Echo } from './generated/echo.js';
    console.log(await createClient(Echo, createChannel('web:/rpc')).unary({ text: 'hi' }));`;
  const bundles = await Promise.all([bundleForPage(script, PROTO), connectWebBundle()]);
  const [ours, theirs] = bundles.map((code) => gzipSync(code).length);
  expect(ours).toBeLessThanOrEqual(theirs);
  const stated = readFileSync(join(repositoryRoot, 'docs/browsers.md'), 'utf8').match(/[\d.]+(?= kB)/g);
  expect(Math.abs(ours / 1000 - stated[0]), `ours is ${ours} bytes`).toBeLessThan(0.5);
  expect(Math.abs(theirs / 1000 - stated[1]), `connect-web's is ${theirs} bytes`).toBeLessThan(0.5);
});
