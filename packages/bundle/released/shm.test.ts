// A process of the release and one of today talk over shared memory, whichever of them serves.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { outputOf, repositoryRoot } from '@switchyard/tooling';
import { expect, inject, it, onTestFinished } from 'vitest';

const FOLDER = join(inject('released'), 'packages/examples/src');
const BUILDS = { released: inject('released'), current: repositoryRoot };

function argumentsOf(build, statements) {
  const imports = `
    import * as grpc from ${JSON.stringify(join(BUILDS[build], 'dist/index.js'))};
    import { call, serve } from ${JSON.stringify(new URL('./echo.mjs', import.meta.url).href)};`;
  return ['--input-type=module', '--eval', imports + statements];
}

it.for([
  ['released', 'current'],
  ['current', 'released'],
])('a %s client calls a %s server, which then shuts down', async ([clientBuild, serverBuild]) => {
  const address = `shm:${serverBuild}-${process.pid}`;
  const serving = `
    const { server } = await serve(grpc, '${address}');
    process.stdin.on('end', () => server.shutdown()).resume();
    console.log('listening');`;
  const server = spawn(process.execPath, argumentsOf(serverBuild, serving), {
    cwd: FOLDER,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void server.kill());
  await once(server.stdout, 'data');

  const calling = argumentsOf(clientBuild, `await call(grpc, '${address}'); console.log('answered');`);
  expect(await outputOf(process.execPath, calling, FOLDER)).toBe('answered\n');
  server.stdin.end();
  expect(await once(server, 'exit')).toEqual([0, null]);
});
