// Real libraries, installed as the manual says, on the drop-in's tarball.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createChannel } from '@switchyard/grpc';
import { furnish, outputOf, packInto, publicPackages, typeCheck } from '@switchyard/tooling';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launch } from '../test/support.js';
import { pathOf, prepare } from './tools.js';

let folder: string;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'switchyard-drop-in-'));
  const [tarball] = await packInto(
    folder,
    publicPackages().filter(({ manifest }) => manifest.name.endsWith('/drop-in')),
  );
  await cp(pathOf('drop-in'), folder, { recursive: true });
  await furnish(folder);
  const manifest = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
  manifest.dependencies['@grpc/grpc-js'] = `file:${tarball}`;
  manifest.overrides = { '@grpc/grpc-js': '$@grpc/grpc-js' };
  await writeFile(join(folder, 'package.json'), JSON.stringify(manifest));
  await outputOf(
    'npm',
    ['install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'],
    folder,
    250_000,
  );
  return () => rm(folder, { recursive: true });
});

/** Each program must also end by itself. */
async function run(program, args = [], extra = {}) {
  const inherited = Object.keys(process.env).filter((name) => /^(GOOGLE|GCLOUD|OTEL|ETCD)|_EMULATOR_HOST$/.test(name));
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    // Google's libraries would otherwise look for a metadata server.
    METADATA_SERVER_DETECTION: 'none',
    GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: join(folder, 'ca.pem'),
    ...extra,
  };
  const { code, stdout, stderr } = await launch(process.execPath, [`${program}.js`, ...args], {
    cwd: folder,
    env,
    timeout: 50_000,
  }).finished;
  expect({ code, stdout }, stderr).toEqual({ code: 0, stdout: 'done on @switchyard/drop-in\n' });
  return stderr;
}

async function freeAddress() {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return `127.0.0.1:${port}`;
}

test.each(['nice-grpc', 'otlp-exporter', 'instrumentation', 'pubsub', 'firestore', 'health-and-reflection'])(
  '%s',
  (program) => run(program),
);

test('the built classes keep their names', () => run('class-names'));

test.each(['tcp', 'shm', 'inproc'])('NestJS over %s', async (type) => {
  await run('nestjs', [type === 'tcp' ? await freeAddress() : `${type}:${randomUUID()}`]);
});

test('etcd3, against etcd', async () => {
  await prepare('etcd', ['--version']);
  const [address, peer] = [await freeAddress(), `http://${await freeAddress()}`];
  const flags = {
    'data-dir': join(folder, 'etcd'),
    'listen-client-urls': `http://${address}`,
    'advertise-client-urls': `http://${address}`,
    'listen-peer-urls': peer,
    'initial-advertise-peer-urls': peer,
    'initial-cluster': `default=${peer}`,
  };
  const etcd = launch(
    'etcd',
    Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
  );
  onTestFinished(etcd.close);
  await using channel = createChannel(address, { backoff: { initialMs: 50, maxMs: 200 } });
  await channel.waitForReady();
  await run('etcd3', [address]);
});

test('GRPC_TRACE and GRPC_VERBOSITY choose what is logged', async () => {
  const log = await run('otlp-exporter', [], { GRPC_VERBOSITY: 'debug', GRPC_TRACE: 'all,-server' });
  expect(log).toMatch(/^D .* \| server_call \| .*TraceService\/Export$/m);
  expect(log).not.toContain('| server |');
  expect(await run('otlp-exporter', [], { GRPC_TRACE: 'all' })).toBe('');
});

test("generated code and the libraries' declarations compile", async () => {
  const flags = ['--grpcLib=@grpc/grpc-js', '--outDir=generated', 'echo.proto'];
  await outputOf(join(folder, 'node_modules/.bin/proto-loader-gen-types'), flags, folder);
  await typeCheck(folder, ['typed.cts'], { types: ['node'], lib: ['esnext', 'dom'] });
});
