// Generated code as an application has it: written by the built commands, and run on the built package.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { linkedApplication, outputOf, repositoryRoot, typeCheck } from '@switchyard/tooling';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';

const application = await linkedApplication();
const { folder } = application;
const fixtures = join(repositoryRoot, 'packages/protobuf/test');
const PAGE = readFileSync(join(repositoryRoot, 'docs/generating-code.md'), 'utf8');
const SPARSE = '--keep-case --longs bigint --enums number --no-defaults --no-oneofs --strict';

const read = (path: string) => readFileSync(join(folder, path), 'utf8');
const PATH = [join(folder, 'bin'), join(fixtures, '../node_modules/.bin'), process.env.PATH].join(delimiter);
const shell = (command: string) => outputOf('env', [`PATH=${PATH}`, 'sh', '-ec', command], folder);

beforeAll(async () => {
  rmSync(join(folder, 'echo.proto'));
  mkdirSync(join(folder, 'bin'));
  const { bin } = JSON.parse(readFileSync(join(repositoryRoot, 'package.json'), 'utf8'));
  for (const name of Object.keys(bin)) symlinkSync(join(repositoryRoot, bin[name]), join(folder, 'bin', name));
  cpSync(join(fixtures, 'protos'), join(folder, 'protos'), { recursive: true });
  cpSync(join(fixtures, 'version-1/generated'), join(folder, 'version-1'), { recursive: true });
  cpSync(new URL('programs/generated-types.ts', import.meta.url), join(folder, 'types.ts'));
  const all = '-I protos echo.proto proto2.proto proto3.proto edition.proto';
  await shell(`switchyard generate --out plain ${all}
    switchyard generate --out sparse --js ${SPARSE} ${all}
    switchyard generate --out awkward -I '${fixtures}/awkward' names.proto
    switchyard generate --out js --js -I protos echo.proto`);
  writeFileSync(join(folder, 'js/package.json'), '{ "type": "module" }');
});

afterAll(application.remove);

test.each([
  ['module', { module: 'nodenext', verbatimModuleSyntax: true, erasableSyntaxOnly: true }],
  ['module', { module: 'preserve', moduleResolution: 'bundler', isolatedModules: true }],
  ['commonjs', { module: 'commonjs', moduleResolution: 'bundler', noEmit: false, outDir: 'commonjs' }],
])('it has exact types, and passes the strictest checks, as %s with %j', async (type, options) => {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  const files = ['types.ts', 'plain/edition.ts', 'version-1/plain/sample.ts', 'version-1/sparse/sample.ts'];
  const strictest = ['noUncheckedIndexedAccess', 'exactOptionalPropertyTypes', 'noUnusedLocals', 'noUnusedParameters'];
  const flags = Object.fromEntries(strictest.map((name) => [name, true]));
  await expect(typeCheck(folder, files, { ...flags, ...options })).resolves.toBeUndefined();
});

test("it compiles with the types of neither Node nor the DOM, and brings in neither's globals", async () => {
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'globals.ts'), '// @ts-expect-error\nexport type Found = typeof setTimeout;');
  const files = ['globals.ts', 'plain/echo.ts', 'plain/proto3.ts'];
  await expect(typeCheck(folder, files, { lib: ['es2022'], types: [] })).resolves.toBeUndefined();
});

test('a service, health, reflection and details work on every transport where eval is forbidden', async () => {
  const addresses = [
    'tcp:127.0.0.1:0',
    'unix:generated.sock',
    'inproc:generated',
    'ws://127.0.0.1:0/rpc',
    'worker:generated',
  ];
  if (process.platform === 'linux') addresses.push(`shm:gen-${process.pid}`, `unix-abstract:gen-${process.pid}`);
  const code = `
    import { createChannel, createClient, createServer, parseProto, StatusError } from '@switchyard/grpc';
    import * as services from '@switchyard/grpc/services';
    import { Echo } from './js/echo.js';

    const server = createServer();
    const details = [services.packDetail('RetryInfo', { retryDelay: { seconds: 3 } })];
    server.addService(Echo, {
      unary() { throw new StatusError(8, 'later', { details }); },
      async *bidi(questions) { for await (const { askedAt } of questions) yield { objection: askedAt.seconds }; },
    });
    for (const add of [services.addHealth, services.addReflection, services.addChannelz]) add(server);
    for (const address of process.argv.slice(2)) {
      const channel = createChannel((await server.listen(address)).address);
      const echo = createClient(Echo, channel);
      const seen = [(await createClient(services.healthService(), channel).check({})).status];
      for await (const { verdict, objection } of echo.bidi([{ askedAt: new Date(2000) }])) seen.push(verdict, objection);
      seen.push(services.findDetail(await echo.unary({}).catch((error) => error), 'RetryInfo').retryDelay.seconds);
      const reflection = createClient(services.reflectionService(), channel);
      for await (const reply of reflection.serverReflectionInfo([{ fileContainingSymbol: 'demo.Echo' }])) {
        seen.push(reply.fileDescriptorResponse.fileDescriptorProto.length);
      }
      seen.push((await createClient(services.channelzService(), channel).getServers({})).end);
      console.log(seen.join(' '));
      await channel.shutdown();
    }
    await server.shutdown();
    try { parseProto('message M {}'); } catch ({ message }) { console.log(message); }`;
  const file = await application.save({ place: 'no-eval', code });
  const output = await outputOf(
    process.execPath,
    ['--disallow-code-generation-from-strings', file, ...addresses],
    folder,
  );
  expect(output.trim().split('\n')).toEqual([
    ...addresses.map(() => 'SERVING objection 2 3 3 true'),
    expect.stringContaining('switchyard generate'),
  ]);
});

test("a page's bundle has no descriptor and no unused message, and needs neither Node nor eval", async () => {
  const contents = `import { Echo } from './plain/echo.js';
    import { All_Leaf } from './plain/proto3.js';
    const codec = Echo.methods.unary.requestCodec;
    const { text, payload } = codec.decode(codec.encode({ text: 'é'.repeat(60), payload: '_-8' }));
    globalThis.result = [text.length, ...payload, ...All_Leaf.encode({ n: 1 })].join();`;
  const options = {
    stdin: { contents, resolveDir: folder },
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    write: false,
  };
  const [{ text }] = (await build(options)).outputFiles;
  const page = { TextEncoder, TextDecoder, atob };
  runInNewContext(text, page, { contextCodeGeneration: { strings: false } });
  expect(page.result).toBe('60,255,239,8,1');
  expect(text).not.toMatch(/[\w+/]{60}|three\.WellKnown|FileDescriptorProto/);
  expect(text.length).toBeLessThan(24_000);
});

test("the manual's commands work as printed, and the plugin writes what the command does", async () => {
  writeFileSync(join(folder, 'buf.gen.yaml'), /```yaml\n(.*?)```/s.exec(PAGE)[1]);
  const [command, buf] = [...PAGE.matchAll(/^npx (.*)/gm)].map(([, line]) => line);
  await shell(`${command}; mv generated by-command; ${buf}`);
  for (const file of ['echo.ts', 'shared/mood.ts']) expect(read(`generated/${file}`)).toBe(read(`by-command/${file}`));
});

test('the plugin takes the flags as options, and says what is wrong', async () => {
  const generate = (opt: string[]) => {
    const plugins = [{ local: 'protoc-gen-switchyard', strategy: 'all', out: 'by-plugin', opt }];
    return shell(`buf generate protos --template '${JSON.stringify({ version: 'v2', plugins })}'`);
  };
  await generate(['js', 'keep-case', 'longs=bigint', 'enums=number', 'no-defaults', 'no-oneofs', 'strict']);
  for (const file of ['proto2.js', 'edition.js', 'proto3.d.ts']) {
    expect(read(`by-plugin/${file}`)).toBe(read(`sparse/${file}`));
  }
  await expect(generate(['target=ts'])).rejects.toThrow('There is no option "target=ts". There are: js, keep-case');
  await expect(generate(['longs=long'])).rejects.toThrow('Give one of string, bigint, number');
  await expect(shell('protoc-gen-switchyard </dev/null')).rejects.toThrow('is a plugin, which protoc or buf runs');
});

// Among several executables, npx runs the one that has the package's name without its scope.
test.each(['package.json', 'packages/cli/package.json'])('npx PACKAGE runs the command, by %s', (path) => {
  const { name, bin } = JSON.parse(readFileSync(join(repositoryRoot, path), 'utf8'));
  expect(bin[name.split('/')[1]]).toBe('./dist/bin.js');
});
