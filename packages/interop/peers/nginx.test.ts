import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Code, createChannel, createClient } from '@switchyard/grpc';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { CASE_NAMES } from '../src/cases.js';
import { runCase } from '../src/run-case.js';
import { TestService } from '../src/service.js';
import { launch, makeFolder, startOurServer } from '../test/support.js';
import { BULK, prepare, transferBulk } from './tools.js';

const NGINX = '/usr/sbin/nginx';
const REQUESTS_PER_CONNECTION = 50;

const configuration = (folder, ports) => `
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
  access_log off;
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path temp;`).join(' ')}
  upstream backends {
    ${ports.map((port) => `server 127.0.0.1:${port};`).join(' ')}
    keepalive 8;
  }
  server {
    listen unix:${folder}/nginx.sock http2;
    keepalive_requests ${REQUESTS_PER_CONNECTION};
    client_max_body_size 0;
    location / { grpc_pass grpc://backends; }
  }
}`;

let folder: string;
let address: string;
let backends: Awaited<ReturnType<typeof startOurServer>>[];
let nginx: ReturnType<typeof launch>;
const callsByBackend = [0, 0];

beforeAll(async () => {
  await prepare(NGINX, ['-v']);
  folder = await makeFolder();
  address = `unix:${folder}/nginx.sock`;
  const start = (index) => startOurServer({ admit: () => ++callsByBackend[index] });
  backends = [await start(0), await start(1)];
  await writeFile(
    join(folder, 'nginx.conf'),
    configuration(
      folder,
      backends.map(({ port }) => port),
    ),
  );
  nginx = launch(NGINX, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
  using channel = createChannel(address, { backoff: { initialMs: 10, maxMs: 50 } });
  const ended = await Promise.race([channel.waitForReady(), nginx.finished]);
  if (ended !== undefined) throw new Error(`nginx ended before it listened: ${ended.stderr}`);
});

afterAll(async () => {
  await nginx?.close();
  await Promise.all((backends ?? []).map((backend) => backend.close()));
  if (folder !== undefined) await rm(folder, { recursive: true });
});

function connect() {
  const channel = createChannel(address);
  onTestFinished(() => channel.close());
  return createClient(TestService, channel);
}

test.each(CASE_NAMES)('%s passes through nginx', (name) => runCase(name, address));

test(BULK, () => transferBulk(address));

test('calls are spread over both servers, and none is lost or repeated when nginx retires a connection', async () => {
  const client = connect();
  callsByBackend.fill(0);
  for (let round = 0; round < REQUESTS_PER_CONNECTION; round++) {
    await Promise.all([1, 2, 3, 4].map((responseSize) => client.unaryCall({ responseSize })));
  }
  expect(callsByBackend).toEqual([2 * REQUESTS_PER_CONNECTION, 2 * REQUESTS_PER_CONNECTION]);
});

test("one server carries on when the other has stopped, and with neither nginx's 502 is UNAVAILABLE", async () => {
  const client = connect();
  await backends[0].server.shutdown();
  callsByBackend.fill(0);
  for (let call = 0; call < 6; call++) await client.emptyCall({});
  expect(callsByBackend).toEqual([0, 6]);

  await backends[1].server.shutdown();
  await expect(client.emptyCall({})).rejects.toMatchObject({
    code: Code.UNAVAILABLE,
    statusMessage: expect.stringContaining('502'),
  });
});
