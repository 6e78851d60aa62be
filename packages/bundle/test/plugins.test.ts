import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { createChannel, createDefaultRegistry, createRegistry, createServer } from '@switchyard/grpc';
import { inprocTransport } from '@switchyard/grpc/transport';
import { type LinkedApplication, linkedApplication, outputOf, repositoryRoot } from '@switchyard/tooling';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';

describe('the newer built-in types', () => {
  test.each(['web', 'ws', 'wss', 'worker'])('%s gives way to a program’s own plugin, once', (type) => {
    const own = { ...inprocTransport(), type };
    expect(createRegistry([...createDefaultRegistry().providers, own]).get(type)).toBe(own);
    const registry = createDefaultRegistry().register(own);
    expect(registry.get(type)).toBe(own);
    expect(() => registry.register({ ...own })).toThrow('already registered');
  });

  test('a host that has one of their names is still a host', () => {
    expect(createDefaultRegistry().resolve('worker:50051')).toMatchObject({ type: 'tcp', endpoint: 'worker:50051' });
    using channel = createChannel('ws:50051');
    expect(channel.target).toBe('dns:///ws:50051');
  });
});

test('an unknown type says how to add one', () => {
  expect(() => createChannel('nats://127.0.0.1:4222/orders')).toThrow(/"nats".*SWITCHYARD_PLUGINS.*register\(\)/);
});

test('a provider that only dials may leave listen out', async () => {
  const { listen: _, ...dialling } = inprocTransport();
  await using server = createServer({ registry: createRegistry([dialling]) });
  await expect(server.listen('inproc:a')).rejects.toThrow('can be dialled, but not listened on');
});

describe('SWITCHYARD_PLUGINS', () => {
  const provider = (type) => `{ type: '${type}', capabilities: { bytes: true }, validate() {}, connect() {} }`;
  const FILES = {
    'node_modules/esm-only/package.json': '{ "type": "module", "exports": { "./*": { "import": "./lib/*.js" } } }',
    'node_modules/esm-only/lib/two.js': `export default [${provider('one')}, ${provider('two')}];`,
    'node_modules/plain/index.js': `module.exports = ${provider('plain')};`,
    'compiled.cjs': `exports.__esModule = true; exports.default = ${provider('compiled')};`,
    'wrapping.mjs': `import { createDefaultRegistry } from '@switchyard/grpc';
      export default { ...createDefaultRegistry().get('unix'), capabilities: { bytes: true } };`,
    'empty.mjs': '',
    'waiting.mjs': `await 0; export default ${provider('late')};`,
    'throwing.mjs': "throw new Error('out of order');",
  };
  let application: LinkedApplication;

  beforeAll(async () => {
    application = await linkedApplication();
    for (const [name, text] of Object.entries(FILES)) {
      await mkdir(dirname(join(application.folder, name)), { recursive: true });
      await writeFile(join(application.folder, name), text);
    }
  });

  afterAll(() => application.remove());

  function withPlugins<T>(plugins: string, start: () => T): T {
    vi.stubEnv('SWITCHYARD_PLUGINS', plugins);
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(application.folder);
    try {
      return start();
    } finally {
      cwd.mockRestore();
      vi.unstubAllEnvs();
    }
  }

  test('gives a program a transport that its code does not name', async () => {
    const source = await readFile(join(repositoryRoot, 'packages/examples/src/transports/queue.ts'), 'utf8');
    const plugin = await application.save({ place: 'queue', code: source });
    const program = await application.save({
      place: 'program',
      code: `import { createChannel, createServer } from '@switchyard/grpc';
        const server = createServer();
        console.log(typeof (await createChannel((await server.listen('queue:a')).address).ping()));
        await server.shutdown();`,
    });
    expect(await withPlugins(`./${plugin}`, () => outputOf(process.execPath, [program], application.folder))).toBe(
      'number\n',
    );
  });

  test('takes packages and files of both module systems, on the command line too', async () => {
    const args = [join(repositoryRoot, 'dist/bin.js'), 'transports'];
    const plugins = ' esm-only/two, plain,,./compiled.cjs,wrapping.mjs';
    const listed = await withPlugins(plugins, () => outputOf(process.execPath, args, application.folder));
    expect(listed.match(/^\w+(?=: +bytes$)/gm)).toEqual(['unix', 'one', 'two', 'plain', 'compiled']);
  });

  test('gives way to register', () => {
    const own = { ...inprocTransport(), type: 'plain' };
    expect(withPlugins('plain', createDefaultRegistry).register(own).get('plain')).toBe(own);
  });

  test.each([
    ['./gone.js', 'there is no file at'],
    ['gone', 'no such package is installed'],
    ['./empty.mjs', 'its default export must be a transport provider'],
    ['./waiting.mjs', 'it has a top-level await'],
    ['./throwing.mjs', 'out of order'],
  ])('names %s, which cannot be used', (specifier, problem) => {
    expect(() => withPlugins(specifier, createDefaultRegistry)).toThrow(
      `Cannot load the plugin "${specifier}" of SWITCHYARD_PLUGINS: ${problem}`,
    );
  });
});
