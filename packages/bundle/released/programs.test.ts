// What was written against the release must compile and run against today's build, unchanged.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { linkedApplication, manualPages, repositoryRoot, samplesOf, workspacePackages } from '@switchyard/tooling';
import { afterAll, describe, expect, inject, it } from 'vitest';

const released = inject('released');
const application = await linkedApplication();
afterAll(application.remove);

const read = (...path) => readFileSync(join(...path), 'utf8');
const ECHO = JSON.stringify(new URL('./echo.mjs', import.meta.url).href);

describe("the release's manual", () => {
  const samples = manualPages(released).flatMap(samplesOf);

  it('passes a strict type check', async () => {
    const typed = samples.filter(({ kind }) => kind !== 'excerpt');
    expect(typed.length).toBeGreaterThan(40);
    await application.typeCheck(typed);
  });

  const runnable = samples.filter(({ kind }) => kind === 'run').map((sample) => [sample.place, sample]);
  it.for(runnable)('%s runs to its end', async ([, sample]) => {
    await expect(application.run(sample)).resolves.toBeTypeOf('string');
  });
});

describe("the release's example plugins", () => {
  const plugin = (name) => ({ place: name, code: read(released, `packages/examples/src/transports/${name}.ts`) });
  const using = async (name, statements) => ({
    place: `${name} ${statements.length}`,
    code: `
      import * as grpc from '@switchyard/grpc';
      import { call, serve } from ${ECHO};
      import plugin from './${await application.save(plugin(name))}';
      const registry = grpc.createDefaultRegistry();
      registry.register(plugin);
      ${statements}`,
  });

  it('pass a strict type check', async () => {
    await expect(application.typeCheck(['exec', 'port', 'ws'].map(plugin))).resolves.toBeUndefined();
  });

  it.for([
    ['port', 'port:released'],
    ['ws', 'ws:127.0.0.1:0'],
  ])('%s: carries calls', async ([name, address]) => {
    const program = await using(
      name,
      `const { server, address } = await serve(grpc, '${address}', { registry });
      await call(grpc, address, { registry });
      await server.shutdown();
      console.log('answered');`,
    );
    expect(await application.run(program)).toBe('answered\n');
  });

  it('exec: carries calls', async () => {
    const child = await application.save(await using('exec', `await serve(grpc, 'exec:-', { registry });`));
    const parent = await using('exec', `await call(grpc, process.argv[2], { registry }); console.log('answered');`);
    expect(await application.run(parent, `exec:"${process.execPath}" ${child}`)).toBe('answered\n');
  });
});

describe("the release's exports", () => {
  const REPORTS = 'packages/bundle/api';
  const namesIn = (report) => [...report.matchAll(/^export (?:abstract |async )?\w+ (\w+)/gm)].map(([, name]) => name);

  it.for(readdirSync(join(released, REPORTS)))('all of %s are in the report of today', (file) => {
    const before = namesIn(read(released, REPORTS, file));
    expect(before).not.toEqual([]);
    expect(namesIn(read(repositoryRoot, REPORTS, file))).toEqual(expect.arrayContaining(before));
  });

  const packages = workspacePackages(released).filter(({ manifest }) => !manifest.private);
  it.for(packages.map(({ manifest, folder }) => [manifest.name, folder]))(
    '%s still has all',
    async ([name, folder]) => {
      const code = `
      const [before, today] = [await import(${JSON.stringify(join(folder, 'dist/index.js'))}), await import('${name}')];
      console.log(JSON.stringify(Object.keys(before).filter((name) => !(name in today))));`;
      expect(JSON.parse(await application.run({ place: `exports of ${name}`, code }))).toEqual([]);
    },
  );
});
