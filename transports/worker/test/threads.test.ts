import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { Code, createChannel, createClient, createDefaultRegistry, createServer } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { Raw } from '../../http2/test/wire/service.js';

const program = await compile(new URL('./thread.ts', import.meta.url));

async function startThread(workerData) {
  const worker = new Worker(program, { workerData, transferList: workerData.port ? [workerData.port] : [] });
  onTestFinished(async () => void (await worker.terminate()));
  await once(worker, 'message');
  return worker;
}

function connect(name, options?) {
  const channel = createChannel(`worker:${name}`, { backoff: { initialMs: 5, maxMs: 20 }, ...options });
  onTestFinished(() => channel.close());
  return async (request = '', callOptions?) =>
    Number(await createClient(Raw, channel).unary(Buffer.from(request), callOptions));
}

function listenHere(name) {
  const server = createServer();
  onTestFinished(() => server.close());
  server.addService(Raw, { unary: () => Buffer.from('-1') });
  return server.listen(`worker:${name}`);
}

test('a thread is found by its name, which is free again when the thread dies', async () => {
  const ask = connect('orders');
  await expect(ask()).rejects.toThrow('no thread is listening');
  const first = await startThread({ name: 'orders' });
  expect(await ask('', { waitForReady: true })).toBe(first.threadId);
  const exited = once(first, 'exit');
  await expect(ask('exit')).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  await exited;
  const second = await startThread({ name: 'orders' });
  expect(await ask('', { waitForReady: true })).toBe(second.threadId);
});

test('a busy thread keeps its name, and its callers wait for it', async () => {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const { threadId } = await startThread({ name: 'busy', gate });
  const answer = connect('busy')();
  await expect(listenHere('busy')).rejects.toThrow('already in use');
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
  expect(await answer).toBe(threadId);
});

test.each([false, true])(
  'a thread that shuts down sends its last reply and ends (through a port: %s)',
  async (hasPort) => {
    const { port1, port2 } = hasPort ? new MessageChannel() : {};
    const worker = await startThread({ name: 'last', port: port2 });
    const [threadId, exited] = [worker.threadId, once(worker, 'exit')];
    expect(await connect('last', { registry: createDefaultRegistry({ worker: { port: port1 } }) })('stop')).toBe(
      threadId,
    );
    expect(await exited).toEqual([0]);
  },
);

test.runIf(process.platform === 'linux')(
  'where a name is a file, as on macOS, one that a killed process left is taken over',
  async () => {
    Object.defineProperty(process, 'platform', { value: 'darwin' });
    onTestFinished(() => void Object.defineProperty(process, 'platform', { value: 'linux' }));
    const listener = await listenHere('file');
    const path = `/tmp/${readdirSync('/tmp').find((name) => name.startsWith(`switchyard-worker-${process.pid}-`))}`;
    await expect(listenHere('file')).rejects.toThrow('already in use');
    await listener.close();
    spawnSync(process.execPath, [
      '-e',
      `net.createServer().listen('${path}', () => process.kill(process.pid, 'SIGKILL'))`,
    ]);
    expect(existsSync(path)).toBe(true);
    await listenHere('file');
    expect(await connect('file')()).toBe(-1);
  },
);

test('a port must be a MessagePort', () => {
  expect(() => createDefaultRegistry({ worker: { port: 8080 } })).toThrow('port must be a MessagePort');
});
