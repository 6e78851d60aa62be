import { fork } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { gzipSync } from 'node:zlib';
import { compile } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { data, headers, message, repeat, request } from '../../../transports/http2/test/wire/frames.js';
import { ScriptedPeer } from '../../../transports/http2/test/wire/peer.js';
import { collect, connect, Raw, times } from './support/transports.js';

const program = await compile(new URL('./programs/measured-server.ts', import.meta.url));
const ADDRESSES = { tcp: 'tcp:127.0.0.1:0', shm: `shm:memory-defaults-${process.pid}` };
const HELLO = Buffer.from('hello');

async function startServer(transport, execArgv = []) {
  const child = fork(program, [ADDRESSES[transport]], { execArgv });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  const [{ address }] = await once(child, 'message');
  const peakMib = async () => {
    child.send('measure');
    return (await once(child, 'message'))[0].peakMib;
  };
  return { address, peakMib };
}

test('a server with a small heap outlives compressed requests that are never finished', async () => {
  const { address, peakMib } = await startServer('tcp', ['--max-old-space-size=256']);
  const peer = new ScriptedPeer(net.connect(Number(address.split(':').at(-1)), '127.0.0.1'), 'client').greet();
  onTestFinished(() => peer.socket.destroy());
  const bomb = message(gzipSync(Buffer.alloc(4_000_000, 'a')), 1);
  const open = (id) => Buffer.concat([headers(id, request('Text', { 'grpc-encoding': 'gzip' })), data(id, bomb)]);
  peer.send(repeat(100, (i) => open(2 * i + 1)));
  await peer.until(() => peer.settings.window === 1024);
  // These queue behind whatever is still to be inflated.
  const { client } = connect(address);
  for (let i = 0; i < 3; i++) await client.unary(Buffer.alloc(1 << 20), { compression: 'gzip' });
  expect(await peakMib()).toBeLessThan(300);
});

test.each(['tcp', 'shm'])('over %s, handlers that never read leave room for a new connection', async (transport) => {
  const { address, peakMib } = await startServer(transport);
  const request = Buffer.alloc(1_000_000);
  const channels = times(15, () => connect(address).channel);
  await Promise.all(channels.map((channel) => channel.waitForReady()));
  for (const channel of channels) times(100, () => channel.openCall(Raw.methods.up).write(request));
  // Memory that has stopped growing across many calls shows that the server takes no more.
  const { client } = connect(address);
  let peak = 0;
  for (let earlier = -1; peak > earlier; ) {
    for (let i = 0; i < 100; i++) expect(await client.unary(HELLO)).toEqual(HELLO);
    [earlier, peak] = [peak + 1, await peakMib()];
  }
  expect(peak).toBeLessThan(800);
});

test.each(['tcp', 'shm'])('over %s, 200 parallel calls of 4 MB all succeed', async (transport) => {
  const { address, peakMib } = await startServer(transport);
  const { client } = connect(address);
  const request = Buffer.alloc(4_000_000, 'abc');
  const matches = await Promise.all(times(200, async () => request.equals(await client.unary(request))));
  expect(matches).toEqual(times(200, () => true));
  expect(await peakMib()).toBeLessThan(900);
});

test.each(['tcp', 'shm'])('over %s, 700 parallel replies of 1 MB all succeed', async (transport) => {
  const { address, peakMib } = await startServer(transport);
  const { client } = connect(address);
  const sizes = await Promise.all(
    times(700, async () => (await collect(client.down(Buffer.from('1000000'))))[0].length),
  );
  expect(sizes).toEqual(times(700, () => 1_000_000));
  expect(await peakMib()).toBeLessThan(600);
});
