import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { cp, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { createServer, loadProto } from '@switchyard/grpc';
import { linkedApplication, repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { afterAll, expect, test } from 'vitest';

const PROTO = join(repositoryRoot, 'packages/examples/src/echo.proto');
const { folder, remove } = await linkedApplication();
const server = createServer();
server.addService((await loadProto(PROTO)).service('demo.Echo'), { unary: (note) => note });
const { address } = await server.listen('tcp:127.0.0.1:0');
afterAll(() => Promise.all([server.close(), remove()]));

const node = async (...args) => (await promisify(execFile)(process.execPath, args, { cwd: folder })).stdout;
await node(
  join(repositoryRoot, 'dist/bin.js'),
  'generate',
  '--js',
  '-I',
  join(PROTO, '..'),
  '--out',
  'out',
  'echo.proto',
);

const GENERATED = `import { createChannel, createClient } from '@switchyard/grpc'; import { Echo } from './out/echo.js';`;
const CALL = `createClient(Echo, createChannel('${address.slice('tcp:'.length)}')).unary({ n: 1 })`;

/** The files that a program has compiled by the time of its reply, and those of Node's own modules that are costly. */
async function loadedBy(name, imports) {
  const report = `.then(() => {
    const builtIn = process.moduleLoadList.flatMap((each) => /^NativeModule (tls|crypto|dns|https?2?|zlib|worker_threads)$/.exec(each)?.[1] ?? []);
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    const files = [];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params: { url } }) => url.includes('/dist/') && files.push(url));
    session.post('Debugger.enable');
    console.log(JSON.stringify({ builtIn, files }));
  })`;
  await writeFile(join(folder, name), `${imports}\n${CALL}${report}`);
  const { builtIn, files } = JSON.parse(await node(name));
  const parts = files.filter((url) => url.includes('/deferred/')).map((url) => basename(url, '.cjs').split('-')[0]);
  const code = files.map((url) => readFileSync(new URL(url), 'utf8')).join('');
  return { builtIn, parts: parts.sort(), fileCount: files.length, code };
}

test('a tcp: call with generated code loads no parser, validator, server, TLS, DNS or other transport', async () => {
  const { builtIn, parts, fileCount, code } = await loadedBy('generated.mjs', GENERATED);
  expect({ builtIn, parts }).toEqual({ builtIn: [], parts: ['runtime', 'schemas'] });
  expect(
    code.match(/^\/\/ .*(node_modules|shm\/src\/rings\/ring|messages\/outbox|source\/parse|server\/src\/router).*/gm),
  ).toBeNull();
  expect(fileCount).toBeLessThan(10);
  expect(code.length).toBeLessThan(700_000);
});

test.each([
  ['loaded.mjs', `import { createChannel, createClient, loadProtoSync } from '@switchyard/grpc';`],
  [
    'loaded.cjs',
    `const { createChannel, createClient, loadProtoSync } = require('./node_modules/@switchyard/grpc/dist/cjs/index.js');`,
  ],
])('loadProtoSync adds only the parser: %s', async (name, imports) => {
  const { builtIn, parts } = await loadedBy(
    name,
    `${imports} const Echo = loadProtoSync(${JSON.stringify(PROTO)}).service('demo.Echo');`,
  );
  expect({ builtIn, parts }).toEqual({ builtIn: [], parts: ['parser', 'protobufjs', 'runtime', 'schemas'] });
});

test.each(['esm', 'cjs'])(
  'a bundle in the form %s loads at once what it needs, and holds the parser only if it parses',
  async (format) => {
    const bundle = async (contents) => {
      const outfile = join(folder, `bundle.${format === 'esm' ? 'mjs' : 'cjs'}`);
      await build({
        stdin: { contents, resolveDir: folder },
        bundle: true,
        platform: 'node',
        format,
        outfile,
        external: ['koffi'],
        logLevel: 'error',
      });
      return { printed: await node(outfile), hasParser: readFileSync(outfile, 'utf8').includes('function tokenize') };
    };
    const parsing = `import { createChannel, parseProto, tls } from '@switchyard/grpc';
    console.log(parseProto('syntax = "proto3"; message A {}').message('A').typeName, tls().kind);
    try { createChannel('inproc:a', { idleTimeoutMs: '1' }); } catch ({ name }) { console.log(name); }`;
    expect(await bundle(parsing)).toEqual({ printed: 'A tls\nTypeError\n', hasParser: true });
    expect(await bundle(`${GENERATED} ${CALL}.then(({ n }) => console.log(n));`)).toEqual({
      printed: '1\n',
      hasParser: false,
    });
  },
);

test("with the manual's banner, a bundle in the form esm serves and calls over ws:", async () => {
  const [, js] = /--banner:js="(.*)"/.exec(readFileSync(join(repositoryRoot, 'docs/deployment.md'), 'utf8'));
  const contents = `${GENERATED} import { createServer } from '@switchyard/grpc';
    const server = createServer();
    server.addService(Echo, { unary: (note) => note });
    const { address } = await server.listen('ws://127.0.0.1:0');
    console.log((await createClient(Echo, createChannel(address)).unary({ n: 1 })).n);
    await server.close();`;
  const outfile = join(folder, 'ws.mjs');
  const options = { bundle: true, platform: 'node', format: 'esm', external: ['koffi'], banner: { js }, outfile };
  await build({ stdin: { contents, resolveDir: folder }, logLevel: 'error', ...options });
  expect(await node(outfile)).toBe('1\n');
});

test('a public function has the name, length and kind that it has in the sources', async () => {
  const describe = (exports) =>
    Object.entries(exports)
      .filter(([name, value]) => typeof value === 'function' && /^[a-z]/.test(name))
      .map(([name, value]) => `${name} ${value.name.startsWith(name)} ${value.length} ${value.constructor.name}`)
      .sort();
  const built = await node('-e', `import('@switchyard/grpc').then(${describe}).then(JSON.stringify).then(console.log)`);
  expect(JSON.parse(built)).toEqual(describe(await import('@switchyard/grpc')));
});

test('if the package is removed, a server that listens serves on, and what is not loaded yet says why', async () => {
  const filter = (path) => !/dist.(cjs|types)/.test(path);
  await cp(join(repositoryRoot, 'dist'), join(folder, 'removed/dist'), { recursive: true, filter });
  await writeFile(join(folder, 'removed/package.json'), '{ "type": "module" }');
  const program = `import { rmSync } from 'node:fs';
    import { createChannel, createClient, createServer, loadProto } from './removed/dist/index.js';
    import { Echo } from './out/echo.js';
    const server = createServer();
    server.addService(Echo, { unary: (note) => note });
    const { address } = await server.listen('tcp:127.0.0.1:0');
    rmSync('removed', { recursive: true });
    console.log((await createClient(Echo, createChannel(address)).unary({ n: 1 })).n);
    await loadProto('echo.proto').catch(({ message }) => console.log(message));
    await server.close();`;
  expect(await node('--input-type=module', '-e', program)).toMatch(/^1\n.*replaced or removed.*restart/);
});

test("a page's types bring no globals of Node's, and its bytes are a Buffer only beside those", async () => {
  const page = `import { createChannel, createClient } from '@switchyard/grpc/web'; import { Echo } from './out/echo.js';
    const { payload } = await createClient(Echo, createChannel('web:/rpc')).unary({});`;
  const check = async (name, code, types) => {
    const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', lib: ['es2022', 'dom'], types };
    await writeFile(join(folder, `${name}.mts`), `${page}\n${code}`);
    await writeFile(join(folder, `${name}.json`), JSON.stringify({ compilerOptions, files: [`${name}.mts`] }));
    return node(join(repositoryRoot, 'node_modules/typescript/bin/tsc'), '-p', `${name}.json`).catch((e) => e.stdout);
  };
  const inPage = `const timer: number = setTimeout(() => new Blob([payload]));
    // @ts-expect-error
    payload.toString('hex');`;
  expect(await check('page', inPage, [])).toBe('');
  expect(await check('node', 'const bytes: Buffer = payload;', ['node'])).toBe('');
});

test('a stand-in is only ever called or constructed', () => {
  const dist = join(repositoryRoot, 'dist');
  const files = [dist, join(dist, 'chunks')].flatMap((each) => readdirSync(each).map((name) => join(each, name)));
  const code = files.flatMap((file) => (file.endsWith('.js') ? readFileSync(file, 'utf8') : [])).join('');
  const classes = Array.from(code.matchAll(/^function ([A-Z]\w+)\(.*\) \{\s+const real/gm), ([, name]) => name);
  expect(classes).toContain('ShmConnection');
  const named = `(${classes.join('|')})\\b`;
  expect(code.match(new RegExp(`(extends|instanceof) ${named}|\\b${named}\\.\\w`, 'g'))).toBeNull();
});
