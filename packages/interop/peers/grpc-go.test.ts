import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CASE_NAMES } from '../src/cases.js';
import { runCase } from '../src/run-case.js';
import {
  clientCredentials,
  launch,
  launchServer,
  makeFolder,
  portOf,
  type RunningServer,
  startOurServer,
} from '../test/support.js';
import { BULK, pathOf, prepare, protoc, SECURITIES, transferBulk } from './tools.js';

let cwd: string;
let peer: string;
beforeAll(async () => {
  cwd = await makeFolder();
  peer = join(cwd, 'peer');
  await cp(pathOf('go'), cwd, { recursive: true });
  await protoc(`--go_out=plugins=grpc:${cwd}`);
  const env = { GO111MODULE: 'off', GOPATH: '/usr/share/gocode', GOFLAGS: '', CGO_ENABLED: '0' };
  await prepare('go', ['build', '-o', peer, '.'], { cwd, env });
});
afterAll(() => rm(cwd, { recursive: true }));

describe.each(SECURITIES)('$security', ({ security, useTls }) => {
  test('grpc-go calls us in all four shapes', async () => {
    const server = await startOurServer({ useTls });
    onTestFinished(server.close);
    const result = await launch(peer, ['call', `127.0.0.1:${portOf(server.address)}`, security], { cwd }).finished;
    expect(result).toMatchObject({ code: 0 });
    expect(JSON.parse(result.stdout)).toEqual({
      unary: [314159, ['hello'], ['\x00\x01']],
      compressed: 314159,
      download: [31415, 9, 2653, 58979],
      upload: 74922,
      bulk: [48 << 20, 48 << 20],
      duplex: [31415, 9, 2653, 58979],
      failure: [5, '\t100% \u263a\n'],
    });
  });

  describe('we call grpc-go', () => {
    let server: RunningServer;
    beforeAll(async () => {
      server = await launchServer(peer, ['serve', '127.0.0.1:0', security], { cwd });
    });
    afterAll(() => server?.close());

    // In Debian's grpc-go a handler neither sees nor chooses compression.
    test.each(CASE_NAMES.filter((name) => !name.startsWith('server_compressed')))('%s', (name) =>
      runCase(name, server.address, { credentials: clientCredentials(useTls), probesCompression: false }),
    );

    test(BULK, () => transferBulk(server.address, clientCredentials(useTls)));
  });
});
