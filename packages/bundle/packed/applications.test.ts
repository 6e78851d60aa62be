import { cp, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { outputOf, repositoryRoot, typeCheck } from '@switchyard/tooling';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { emptyApplication, runnableSamplesOf } from './application.js';

/** Tries each address in its arguments, with a service config from YAML and the standard services. */
const TRY_ADDRESSES = `
  import { createChannel, createClient, createServer, loadProto, loadServiceConfig } from '@switchyard/grpc';
  import { addHealth, addReflection } from '@switchyard/grpc/services';
  async function main() {
    const Echo = (await loadProto('echo.proto')).service('demo.Echo');
    const serviceConfig = await loadServiceConfig('config.yaml');
    for (const address of process.argv.slice(2)) {
      await using server = createServer();
      server.addService(Echo, { unary: (note) => note });
      addHealth(server);
      addReflection(server);
      try {
        await using channel = createChannel((await server.listen(address)).address, { serviceConfig });
        console.log((await createClient(Echo, channel).unary({ text: 'answered' })).text);
      } catch (error) {
        console.log(error.message);
      }
    }
  }
  main();`;
const ADDRESSES = ['tcp:127.0.0.1:0', 'unix:app.sock', 'inproc:app', `shm:packed-${process.pid}`];
const CONFIG = 'methodConfig:\n  - name: [{ service: demo.Echo }]\n    timeout: 30s\n';

describe('an application', () => {
  it("runs the README's first example after an install from git, as JavaScript and as strict TypeScript", async () => {
    const application = await emptyApplication();
    await application.npm('install', `git+${pathToFileURL(repositoryRoot)}`);
    const [{ code }] = runnableSamplesOf('README.md');
    await application.write('first.js', code);
    await application.write('typed.ts', code);
    await typeCheck(application.folder, ['typed.ts'], { noEmit: false });
    const output = await application.node('first.js');
    expect(output.match(/^\w+(?=:.* hello$)/gm)).toEqual(['tcp', 'unix', 'shm', 'inproc']);
    expect((await application.node('typed.js')).match(/hello$/gm)).toHaveLength(4);
  });

  it('works without koffi, except that shm: says what to install', async () => {
    const application = await emptyApplication();
    await application.install(['@switchyard/grpc'], '--omit=optional');
    await application.write('config.yaml', CONFIG);
    const output = await application.node(await application.save('app.js', TRY_ADDRESSES), ...ADDRESSES);
    expect(output).toMatch(/^(answered\n){3}.*npm install koffi.*\n$/);
  });

  it.for([
    ['esm', 'app.mjs'],
    ['cjs', 'app.cjs'],
  ])('runs from an empty folder when bundled as %s, with koffi beside it', async ([format, file]) => {
    const [source, bundled] = [await emptyApplication(), await emptyApplication()];
    await source.install(['@switchyard/grpc']);
    const entry = join(source.folder, await source.save('app.js', TRY_ADDRESSES));
    const outfile = join(bundled.folder, file);
    const { warnings } = await build({ entryPoints: [entry], bundle: true, platform: 'node', format, outfile });
    expect(warnings).toEqual([]);
    await rm(source.folder, { recursive: true });
    await bundled.write('config.yaml', CONFIG);
    expect(await bundled.node(file, ...ADDRESSES.slice(0, 3))).toBe('answered\n'.repeat(3));
    await bundled.install(['koffi']);
    expect(await bundled.node(file, ADDRESSES[3])).toBe('answered\n');
  });

  it('passes metadata, errors, credentials, services and plugins between two installed copies', async () => {
    const application = await emptyApplication();
    await application.install(['@switchyard/grpc']);
    await cp(join(application.folder, 'node_modules/@switchyard/grpc'), join(application.folder, 'node_modules/twin'), {
      recursive: true,
    });
    await application.write(
      'app.js',
      `import { readFileSync as read } from 'node:fs';
      import * as one from '@switchyard/grpc';
      import * as two from 'twin';
      const Echo = (await two.loadProto('echo.proto')).service('demo.Echo');
      const server = one.createServer({ registry: two.createDefaultRegistry() });
      server.addService(Echo, {
        unary(note, { metadata }) {
          throw new two.StatusError(two.Code.NOT_FOUND, note.text, { trailers: new two.Metadata(metadata) });
        },
      });
      const secure = two.tls({ cert: read('server.pem'), key: read('server.key') });
      const listeners = [await server.listen('tcp:127.0.0.1:0', { credentials: secure }), await server.listen('inproc:twins')];
      for (const { address } of listeners) {
        const channel = one.createChannel(address, { credentials: { tcp: two.tls({ ca: read('ca.pem') }) } });
        const metadata = new two.Metadata({ 'x-id': 'seven' });
        const error = await two.createClient(Echo, channel).unary({ text: 'gone' }, { metadata }).catch((thrown) => thrown);
        console.log(error instanceof two.StatusError, error.code, error.statusMessage, error.trailers.get('x-id'));
      }
      console.log(one.StatusError === two.StatusError);
      await server.shutdown();`,
    );
    expect(await application.node('app.js')).toBe(`${'true 5 gone seven\n'.repeat(2)}false\n`);
  });

  it('takes the tutorial plugin, which passes the conformance suite there and serves calls', async () => {
    const application = await emptyApplication();
    await application.install(['@switchyard/grpc']);
    await application.write(
      'queue.ts',
      await readFile(join(repositoryRoot, 'packages/examples/src/transports/queue.ts')),
    );
    await typeCheck(application.folder, ['queue.ts'], { noEmit: false });
    const bin = join(application.folder, 'node_modules/.bin/switchyard');
    const report = await outputOf(bin, ['conformance', './queue.js'], application.folder, 250_000);
    expect(report).toMatch(/\b\d{2,} passed, 0 failed, \d+ skipped\n$/);

    await application.write(
      'app.js',
      `import { createChannel, createClient, createDefaultRegistry, createServer, loadProto } from '@switchyard/grpc';
      import queue from './queue.js';
      const Echo = (await loadProto('echo.proto')).service('demo.Echo');
      const registry = createDefaultRegistry();
      registry.register(queue);
      const server = createServer({ registry });
      server.addService(Echo, { unary: (note, { peer }) => ({ text: peer.localAddress }) });
      await server.listen('queue:app');
      console.log((await createClient(Echo, createChannel('queue:app', { registry })).unary({})).text);
      await server.shutdown();`,
    );
    expect(await application.node('app.js')).toBe('queue:app\n');
  });
});
