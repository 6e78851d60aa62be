import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { compile } from '@switchyard/tooling';
import { afterAll, beforeAll, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'plugins-'));
let bin: string;

function save(files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

function conformance(...args): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(process.execPath, [bin, 'conformance', ...args], { cwd: folder }, (error, stdout, stderr) => {
      resolve({ code: error?.code ?? 0, stdout, stderr });
    });
  });
}

beforeAll(async () => {
  bin = await compile(new URL('../src/bin.ts', import.meta.url));
  // Each bundle has a copy of the library, as a plugin with its own node_modules does.
  copyFileSync(
    await compile(new URL('../../examples/src/transports/queue.ts', import.meta.url)),
    join(folder, 'queue.mjs'),
  );
  save({
    'node_modules/esm-only/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'node_modules/esm-only/main.js': "export { default } from '../../queue.mjs';",
    'leaky #1.mjs': `import queue from './queue.mjs';
      export default [{ ...queue, connect: (...args) => setInterval(() => {}, 1000) && queue.connect(...args) }];`,
    'throwing.mjs': `import queue from './queue.mjs';
      const crash = () => { throw new Error('\\x1b[31mboom'); };
      export default { ...queue, connect: (...args) => setImmediate(crash) && queue.connect(...args) };`,
    'compiled.cjs': `exports.__esModule = true;
      exports.default = { type: 'odd', capabilities: { bytes: true }, connect() {}, listen() {},
        validate() { throw new Error('never right'); } };`,
    'factory.mjs': "import queue from './queue.mjs'; export default () => queue;",
    'empty.mjs': '',
  });
});

afterAll(() => rmSync(folder, { recursive: true }));

const builtIn = [
  'tcp',
  'unix',
  'inproc',
  'web',
  'ws',
  'worker',
  ...(process.platform === 'linux' ? ['unix-abstract', 'shm'] : []),
];

test.each(builtIn)('it checks the built-in type %s', async (type) => {
  const { code, stdout } = await conformance(type, '--filter', 'provider-|outage-cut');
  expect(stdout).toBe(`Checking ${type}:
1/3 ok   provider-declaration
2/3 ok   provider-validate
3/3 ok   outage-cut
3 passed, 0 failed, 0 skipped
`);
  expect(code).toBe(0);
});

test('--filter takes the name of a rule', async () => {
  const { stdout } = await conformance('inproc', '--filter', 'capture');
  expect(stdout.match(/(?<=ok +)\S+/g)).toEqual(['own-capture', 'own-failed-encode', 'call-capture']);
});

test('a plugin that has its own copy of the library passes, by its path', async () => {
  const { code, stdout } = await conformance(
    './queue.mjs',
    '-f',
    '^(call|error|credentials|metadata|status|limit|fault)-',
  );
  expect(stdout).toContain('skip limit-inflate: the "compression" capability is not declared');
  expect(stdout).toMatch(/\n\d\d passed, 0 failed, 4 skipped\n$/);
  expect(code).toBe(0);
});

test.each([[['esm-only']], [['queue', '--plugin', 'esm-only']]])('it finds an installed package: %j', async (args) => {
  expect((await conformance(...args, '-f', 'life-connect')).stdout).toContain('1 passed, 0 failed, 0 skipped');
});

test('a failure is explained in JSON, and the command exits with 1 despite what the plugin has leaked', async () => {
  const { code, stdout, stderr } = await conformance(
    'leaky #1.mjs',
    '--json',
    '-f',
    'life-connect',
    '--timeout-ms',
    '300',
  );
  const failure = { type: 'queue', name: 'life-connect', outcome: 'failed', rule: 'release' };
  expect(JSON.parse(stdout)).toMatchObject({ passed: 0, failed: 1, skipped: 0, cases: [failure] });
  expect(stderr).toMatch(/Expected: no timer or handle to be left\n +Happened: .*leaky/);
  expect(stderr).toMatch(/\n0 passed, 1 failed, 0 skipped\n$/);
  expect(code).toBe(1);
});

test('an uncaught exception fails its case, and is printed as plain text', async () => {
  const { code, stdout } = await conformance('./throwing.mjs', '-f', 'life-connect|provider-validate');
  expect(stdout).toMatch(/broke the rule "no-throw".*boom.*1 passed, 1 failed/s);
  expect(stdout).not.toContain('\x1b');
  expect(code).toBe(1);
});

test.each([
  [['tpc'], 'those are tcp, unix'],
  [['./missing.js'], 'there is no file at'],
  [['@scope/missing'], 'install it'],
  [['./empty.mjs'], 'its default export must be a transport provider'],
  [['./factory.mjs'], 'call the function'],
  [['./compiled.cjs'], "export const conformance = { address: () => 'odd:"],
  [['inproc', '-f', 'nothing-like-it'], 'No case has a name that matches'],
  [['inproc', '-f', '('], 'Give a regular expression'],
  [['inproc', '--timeout-ms', '5s'], 'whole number of milliseconds'],
])('%j is refused with a remedy, and no stack', async (args, remedy) => {
  const { code, stdout, stderr } = await conformance(...args);
  expect(stderr).toContain(remedy);
  expect(stderr).not.toContain('    at ');
  expect([code > 0, stdout]).toEqual([true, '']);
});
