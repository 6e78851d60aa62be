// The packages under other loaders, compilers and runtimes. One install of them all serves every test.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { outputOf, publicPackages, typeCheck } from '@switchyard/tooling';
import { beforeAll, describe, it } from 'vitest';
import { emptyApplication, entriesOf, samplesOfKind } from './application.js';

const MANIFESTS = publicPackages().map(({ manifest }) => manifest);
const ENTRIES = MANIFESTS.flatMap(entriesOf);
const WITHOUT_REQUIRE_ESM = '--no-experimental-require-module';

const program = (name) => readFileSync(new URL(`./programs/${name}`, import.meta.url), 'utf8');

let shared: Awaited<ReturnType<typeof emptyApplication>>;
const bin = (name) => join(shared.folder, 'node_modules/.bin', name);

/** A CommonJS project, which finds the packages in the folder above it. */
async function project(files) {
  const application = await emptyApplication({ within: shared.folder, type: 'commonjs' });
  for (const [name, text] of Object.entries(files)) await application.write(name, text);
  return application;
}

beforeAll(async () => {
  shared = await emptyApplication();
  const ours = MANIFESTS.flatMap(({ name, peerDependencies = {} }) => [name, ...Object.keys(peerDependencies)]);
  await shared.install([...ours, 'vitest', 'typescript@5.9.3', 'bun@1.5.0', 'deno@2.9.6']);
});

describe.concurrent('Node without require(esm)', () => {
  it('finds the same names in both forms of every entry', async ({ expect }) => {
    const { node } = await project({
      'names.mjs': `import { createRequire } from 'node:module';
        const load = process.argv[2] === 'require' ? createRequire(import.meta.url) : (name) => import(name);
        // An import of CommonJS has some names of Node's own.
        const isOurs = (key) => !['default', '__esModule', 'module.exports'].includes(key);
        for (const name of ${JSON.stringify(ENTRIES)}) console.log(name, Object.keys(await load(name)).filter(isOurs).sort().join());`,
    });
    expect(await node(WITHOUT_REQUIRE_ESM, 'names.mjs', 'require')).toBe(await node('names.mjs', 'import'));
  });

  it('has one library, though it loads both forms', async ({ expect }) => {
    const { node } = await project({ 'main.mjs': program('both-forms.mjs') });
    expect(await node(WITHOUT_REQUIRE_ESM, 'main.mjs')).toBe('one library\n');
  });
});

describe.concurrent('a test runner with no configuration', () => {
  it.for(['jest@29.7.0', 'jest@30.5.2'])(
    "%s loads every entry, makes calls and runs the manual's tests",
    async (jest, { expect }) => {
      const [manual] = samplesOfKind('docs/testing.md', 'jest');
      const application = await project({
        'calls.cjs': program('calls.cjs'),
        'real.test.js': program('jest-calls.cjs'),
        'faked.test.js': program('jest-calls.cjs'),
        'manual.test.js': manual.code,
        'entries.test.js': `test.each(${JSON.stringify(ENTRIES)})('%s', (name) => expect(Object.keys(require(name))).not.toEqual([]));`,
      });
      await application.install([jest]);
      // In band, the files share a process, and Jest does not end it by force.
      const flags = [
        '--runInBand',
        '--no-colors',
        `--cacheDirectory=${join(application.folder, 'node_modules/.cache')}`,
      ];
      const options = { cwd: application.folder, timeout: 120_000 };
      const { stderr } = await promisify(execFile)('node_modules/.bin/jest', flags, options);
      expect(stderr).toContain('Test Suites: 4 passed, 4 total');
      expect(stderr).not.toMatch(/warning|did not exit|torn down|after tests are done/i);
    },
  );

  it('Jest with jsdom loads the builds for browsers, and generated code runs', async ({ expect }) => {
    const application = await project({
      'page.test.js': `// jsdom has neither.
        Object.assign(globalThis, { TextEncoder: require('node:util').TextEncoder, TextDecoder: require('node:util').TextDecoder });
        test.each(['web', 'wire', 'transport'])('%s', (name) => expect(Object.keys(require(\`@switchyard/grpc/\${name}\`))).not.toEqual([]));
        test('a message', () => {
          const { Note } = require('./generated/echo.js');
          expect(Note.decode(Note.encode({ text: 'é' })).text).toBe('é');
        });`,
    });
    await application.install(['jest@30.5.2', 'jest-environment-jsdom@30']);
    await outputOf(bin('switchyard'), ['generate', '--out', 'generated', 'echo.proto'], application.folder);
    const options = { module: 'commonjs', moduleResolution: 'bundler', lib: ['es2022'], types: [], noEmit: false };
    await typeCheck(application.folder, ['generated/echo.ts'], options);
    const flags = ['--env=jsdom', '--no-colors', `--cacheDirectory=${join(application.folder, 'node_modules/.cache')}`];
    const { stderr } = await promisify(execFile)('node_modules/.bin/jest', flags, { cwd: application.folder });
    expect(stderr).toMatch(/Tests: +4 passed, 4 total/);
  });

  it("vitest runs the manual's tests", async ({ expect }) => {
    const [manual] = samplesOfKind('docs/testing.md', 'vitest');
    const { folder } = await project({ 'manual.test.mts': manual.code });
    const report = JSON.parse(await outputOf(bin('vitest'), ['run', '--reporter=json'], folder));
    expect(report).toMatchObject({ numPassedTests: 1, numFailedTests: 0 });
  });
});

describe.concurrent('a CommonJS project in TypeScript', () => {
  it.for([
    { version: 5, moduleResolution: 'node10', module: 'commonjs' },
    { version: 7, moduleResolution: 'node16', module: 'node16' },
    { version: 7, moduleResolution: 'nodenext', module: 'nodenext' },
    { version: 7, moduleResolution: 'bundler', module: 'commonjs' },
  ])('$version has types under $moduleResolution, and makes calls', async ({ version, ...options }, { expect }) => {
    const files = {
      'main.ts': program('typed-calls.ts'),
      'handlers.ts': program('../../test/programs/handler-types.ts'),
      // The private /schemas shows the types of zod, which ask for esModuleInterop.
      'entries.ts': ENTRIES.filter((name) => !name.endsWith('/schemas'))
        .map((name, index) => `export * as m${index} from '${name}';`)
        .join('\n'),
    };
    const { folder, node } = await project(files);
    await outputOf(bin('switchyard'), ['generate', '--out', 'generated', 'echo.proto'], folder);
    const compiler = version === 5 ? join(shared.folder, 'node_modules/typescript/bin/tsc') : undefined;
    await typeCheck(folder, Object.keys(files), { ...options, lib: ['es2022'], types: [], noEmit: false }, compiler);
    expect(await node(WITHOUT_REQUIRE_ESM, 'main.js')).toBe('2 true SERVING\n');
  });
});

describe.concurrent.for([
  ['bun', ['--no-install']],
  ['deno', ['run', '--cached-only', '--allow-all']],
])('%s', ([runtime, flags]) => {
  it.for(['tcp:127.0.0.1:0', 'tls:127.0.0.1:0', 'unix:app.sock', 'inproc:app'])(
    'serves and calls over %s, and exits',
    async (address, { expect }) => {
      const { folder } = await project({
        'calls.cjs': program('calls.cjs'),
        'main.mjs': `import * as library from '@switchyard/grpc';
          import serveAndCall from './calls.cjs';
          await serveAndCall(library, '${address}');
          console.log(navigator.userAgent.toLowerCase());`,
      });
      expect(await outputOf(bin(runtime), [...flags, 'main.mjs'], folder)).toContain(runtime);
    },
  );
});
