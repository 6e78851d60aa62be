import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CASE_NAMES } from '../src/cases.js';
import { runCase } from '../src/run-case.js';
import {
  clientCredentials,
  launch,
  launchServer,
  makeFolder,
  type RunningServer,
  startOurServer,
} from '../test/support.js';
import { BULK, pathOf, prepare, protoc, transferBulk } from './tools.js';

// Debian installs python3-grpcio for the system's Python alone.
const PYTHON = '/usr/bin/python3';

let cwd: string;
let options: object;
beforeAll(async () => {
  cwd = await makeFolder();
  options = { cwd, env: { PYTHONPATH: cwd } };
  await protoc(`--python_out=${cwd}`);
  await prepare(PYTHON, ['-c', 'import grpc, test_service_pb2'], options);
});
afterAll(() => rm(cwd, { recursive: true }));

describe.each([
  { name: 'tcp', security: 'plain', freshAddress: () => '127.0.0.1:0' },
  { name: 'tcp with TLS', security: 'tls', freshAddress: () => '127.0.0.1:0' },
  { name: 'unix', security: 'plain', freshAddress: () => `unix:${join(cwd, `${randomUUID()}.sock`)}` },
  { name: 'unix-abstract', security: 'plain', freshAddress: () => `unix-abstract:switchyard-${randomUUID()}` },
])('over $name', ({ security, freshAddress }) => {
  const useTls = security === 'tls';

  describe('the C core calls us', () => {
    let outcomes: Record<string, string>;
    beforeAll(async () => {
      const server = await startOurServer({ useTls, address: freshAddress() });
      const args = [pathOf('python/client.py'), server.address.replace(/^tcp:/, ''), security, ...CASE_NAMES, 'bulk'];
      const result = await launch(PYTHON, args, { ...options, timeout: 60_000 }).finished;
      await server.close();
      expect(result).toMatchObject({ code: 0 });
      outcomes = JSON.parse(result.stdout);
    });

    test.each(CASE_NAMES)('%s', (name) => expect(outcomes[name]).toBe('passed'));

    test(BULK, () => expect(outcomes.bulk).toBe('passed'));
  });

  describe('we call the C core', () => {
    let server: RunningServer;
    beforeAll(async () => {
      server = await launchServer(PYTHON, [pathOf('python/server.py'), freshAddress(), security], options);
    });
    afterAll(() => server?.close());

    // A Python handler is not told whether a request was compressed.
    test.each(CASE_NAMES)('%s', (name) =>
      runCase(name, server.address, { credentials: clientCredentials(useTls), probesCompression: false }),
    );

    test(BULK, () => transferBulk(server.address, clientCredentials(useTls)));
  });
});
