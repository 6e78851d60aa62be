// The manual's samples, run against the built packages, and its links.
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import {
  deadLinks,
  type LinkedApplication,
  linkedApplication,
  manualPages,
  outputOf,
  publicPackages,
  repositoryRoot,
  samplesOf,
  startProgram,
  workspacePackages,
} from '@switchyard/tooling';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';

const pages = manualPages();
const samples = pages.flatMap(samplesOf);
const ofKind = (...kinds) => samples.filter(({ kind }) => kinds.includes(kind));

const pageAt = (wanted) => pages.find(({ path }) => path === wanted);
const blockOf = (path, language) => RegExp(`\`\`\`${language}\\n([^\`]*)`).exec(pageAt(path).text)[1];

const sourcesIn = (...parts) =>
  workspacePackages()
    .flatMap((each) => parts.map((part) => join(each.folder, part)).filter(existsSync))
    .flatMap((part) => readdirSync(part, { recursive: true }).map((name) => join(part, name)))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(file, 'utf8'));

/** Each `server` sample, with the `client` samples that call it. */
function serversAndClients() {
  const clients = new Map(ofKind('server').map((server) => [server, []]));
  const echoServer = ofKind('server').find(({ place }) => place.startsWith('docs/servers.md'));
  for (const page of pages) {
    let server = echoServer;
    for (const sample of samples.filter(({ place }) => place.startsWith(`${page.path}:`))) {
      if (sample.kind === 'server') server = sample;
      if (sample.kind === 'client') clients.get(server).push(sample);
    }
  }
  return [...clients].map(([server, its]) => [server.place, server, its]);
}

/** Gives a function that swaps the manual's addresses for free ones on loopback. */
async function freeAddresses() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return (text) =>
    text
      .replace(/\b(50051|8080)\b/g, port)
      .replaceAll('0.0.0.0', '127.0.0.1')
      .replaceAll('shm:echo', `shm:echo-${port}`)
      .replaceAll('/tmp/', '');
}

describe('samples', () => {
  let application: LinkedApplication;

  beforeAll(async () => {
    application = await linkedApplication();
    const generate = [join(repositoryRoot, 'dist/bin.js'), 'generate', '--js', '--out', 'generated', 'echo.proto'];
    await outputOf(process.execPath, generate, application.folder);
    writeFileSync(join(application.folder, 'generated/package.json'), '{ "type": "module" }');
    return application.remove;
  });

  async function start({ place, code }) {
    const server = await startProgram(await application.save({ place, code }), application.folder);
    onTestFinished(() => server.stop());
    return server;
  }

  it('each says how it is tested', () => {
    const kinds = ['run', 'server', 'client', 'check', 'excerpt', 'jest', 'vitest', 'tutorial'];
    expect(samples.filter(({ kind }) => !kinds.includes(kind))).toEqual([]);
  });

  it('the schema that they use is shown', () => {
    expect(blockOf('docs/examples.md', 'proto')).toBe(readFileSync(join(application.folder, 'echo.proto'), 'utf8'));
  });

  it('they pass a strict type check', async () => {
    await expect(application.typeCheck(ofKind('run', 'server', 'client', 'check', 'vitest'))).resolves.toBeUndefined();
  });

  it.for(serversAndClients())('%s serves its clients', async ([place, { code }, clients]) => {
    const moved = await freeAddresses();
    await start({ place, code: moved(code) });
    for (const client of clients) {
      await expect(application.run({ ...client, code: moved(client.code) })).resolves.toBeTypeOf('string');
    }
  });

  it('the probes fit the server above them, and only readiness fails while it waits to stop', async () => {
    const moved = await freeAddresses();
    const { place, code } = samplesOf(pageAt('docs/deployment.md')).find(({ kind }) => kind === 'server');
    const server = await start({ place, code: moved(code).replace('setTimeout(5000)', 'setTimeout(500_000)') });
    const { readinessProbe, livenessProbe } = parse(moved(blockOf('docs/deployment.md', 'yaml')));
    const probe = ({ exec }) =>
      outputOf(process.execPath, [join(repositoryRoot, 'dist/bin.js'), ...exec.command.slice(1)], application.folder);
    expect(await probe(readinessProbe)).toBe('SERVING\n');
    void server.stop('SIGTERM');
    await expect(probe(readinessProbe)).rejects.toThrow('NOT_SERVING');
    expect(await probe(livenessProbe)).toBe('SERVING\n');
  });

  it.for(ofKind('run').map((sample) => [sample.place, sample]))('%s runs to its end', async ([, sample]) => {
    await expect(application.run(sample)).resolves.toBeTypeOf('string');
  });

  it('excerpts stand in the source', () => {
    const unindented = (text) => text.replace(/^ +/gm, '');
    const sources = sourcesIn('src', 'test').map(unindented);
    const strays = ofKind('excerpt').filter(({ code }) => !sources.some((text) => text.includes(unindented(code))));
    expect(strays.map(({ place }) => place)).toEqual([]);
  });
});

it('each error on the troubleshooting page stands in the source', () => {
  const quotes = [...pageAt('docs/troubleshooting.md').text.matchAll(/^\| `([^`]+)` \|/gm)].map(([, quote]) => quote);
  const sources = sourcesIn('src');
  const isInSource = (quote) => sources.some((text) => quote.split('…').every((part) => text.includes(part)));
  expect(quotes.length).toBeGreaterThan(30);
  expect(quotes.filter((quote) => !isInSource(quote))).toEqual([]);
});

describe('links', () => {
  it('each leads to a file, and to a heading if it names one', () => {
    const paths = pages.map(({ path }) => path);
    expect(deadLinks(repositoryRoot, paths)).toEqual([]);
  });

  it('the README lists every page, and every public package has one of its own', () => {
    const readme = pageAt('README.md').text;
    const unlisted = pages
      .map(({ path }) => path)
      .filter((path) => path.startsWith('docs/') && !readme.includes(`](${path})`));
    expect(unlisted).toEqual([]);
    expect(publicPackages().filter(({ folder }) => !existsSync(join(folder, 'README.md')))).toEqual([]);
  });
});
