// The built HTTP/3 plugin, as an application meets it.
import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { linkedApplication, makeCertificates, outputOf, repositoryRoot } from '@switchyard/tooling';
import { expect, onTestFinished, test, vi } from 'vitest';

const { ca, server } = makeCertificates();

/** Prints why `h3:` cannot be listened on, if it cannot, and the type of address that a call then comes by. */
const PROGRAM = `
  const { createChannel, createClient, createServer, jsonCodec, tls } = require('@switchyard/grpc');
  const codecs = { requestCodec: jsonCodec(), responseCodec: jsonCodec() };
  const Who = { name: 'a.Who', methods: { ask: { path: '/a.Who/Ask', requestStream: false, responseStream: false, ...codecs } } };
  (async () => {
    const server = createServer();
    server.addService(Who, { ask: (_, { peer }) => peer.address.split(':')[0] });
    console.log(Object.keys(require.cache).some((file) => file.includes('quic-')) ? 'loaded' : 'not loaded');
    const options = { credentials: tls(${JSON.stringify(server)}) };
    const h3 = await server.listen('h3:127.0.0.1:0', options).catch((error) => console.log(error.message));
    const tcp = h3 ?? (await server.listen('tcp:127.0.0.1:0', options));
    const addresses = h3 ? h3.address : [tcp.address.replace('tcp', 'h3'), tcp.address];
    console.log(await createClient(Who, createChannel(addresses, { credentials: tls({ ca: ${JSON.stringify(ca)} }) })).ask(0));
    await server.shutdown();
  })();`;

async function runIn(folder, program = PROGRAM) {
  vi.stubEnv('SWITCHYARD_PLUGINS', '@switchyard/grpc/http3');
  vi.stubEnv('NODE_PATH', '');
  onTestFinished(() => void vi.unstubAllEnvs());
  await writeFile(join(folder, 'program.cjs'), program);
  return outputOf(process.execPath, ['program.cjs'], folder);
}

test('works through SWITCHYARD_PLUGINS, from the CommonJS build and on the command line, and loads QUIC on first use', async () => {
  const { folder, remove } = await linkedApplication();
  onTestFinished(remove);
  const fromBuild = (name) => `require(${JSON.stringify(join(repositoryRoot, 'dist/cjs', name))})`;
  const commonJs = PROGRAM.replace("require('@switchyard/grpc')", fromBuild('index.js'))
    .replace(
      '(async',
      `const registry = ${fromBuild('index.js')}.createRegistry([${fromBuild('http3.js')}.default]);\n(async`,
    )
    .replace('createServer()', 'createServer({ registry })')
    .replace('(addresses, {', '(addresses, { registry,');
  for (const program of [PROGRAM, commonJs]) expect(await runIn(folder, program)).toBe('not loaded\nh3\n');
  const command = [join(repositoryRoot, 'dist/bin.js'), 'conformance', 'h3', '--filter', 'fault-stalled-ping'];
  expect(await outputOf(process.execPath, command, folder)).toMatch(/1 passed/);
});

test('without the QUIC library, says what to install, and a channel moves on to TCP', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-h3-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const installed = join(folder, 'node_modules/@switchyard/grpc');
  const filter = (path) => !/dist.(cjs|types|web)$/.test(path);
  for (const name of ['package.json', 'dist'])
    await cp(join(repositoryRoot, name), join(installed, name), { recursive: true, filter });
  expect(await runIn(folder)).toMatch(/^not loaded\n.*run "npm install @matrixai\/quic@2.0".*\ntcp\n$/);
});
