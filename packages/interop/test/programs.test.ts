import { rm } from 'node:fs/promises';
import { compile } from '@switchyard/tooling';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { CASE_NAMES } from '../src/cases.js';
import { launch, launchServer, makeFolder, portOf } from './support.js';

let cwd: string;
let clientProgram: string;
let serverProgram: string;
beforeAll(async () => {
  cwd = await makeFolder();
  clientProgram = await compile(new URL('../src/client.ts', import.meta.url));
  serverProgram = await compile(new URL('../src/server.ts', import.meta.url));
});
afterAll(() => rm(cwd, { recursive: true }));

const runClient = (...flags) => launch(process.execPath, [clientProgram, ...flags], { cwd }).finished;

test('the client passes every case against the server, with the standard flags', async () => {
  const server = await launchServer(process.execPath, [serverProgram, '--port=0', '--use_tls=true'], { cwd });
  onTestFinished(server.close);
  const result = await runClient(
    '--server_host=127.0.0.1',
    `--server_port=${portOf(server.address)}`,
    '--server_host_override=interop.test.example',
    '--use_tls=true',
    '--use_test_ca=true',
    '--test_case=all',
  );
  expect(result).toEqual({ code: 0, stderr: '', stdout: CASE_NAMES.map((name) => `${name}: passed\n`).join('') });
  expect(await server.close()).toMatchObject({ code: 0, stderr: '' });
});

test('a case that needs no reply still fails when there is no server', async () => {
  const result = await runClient('--address=unix:absent.sock', '--test_case=cancel_after_begin');
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/^cancel_after_begin failed: UNAVAILABLE/) });
});
