import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { Code } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { resetToken } from '../src/quic/stateless-reset.js';
import { dial, failureOf, portOf, serve } from './support.js';

vi.mock('node:dns/promises', { spy: true });

const HELLO = Buffer.from('hello');
const PATIENT = { idleTimeoutMs: 600_000 };

async function bind(port = 0, host = '127.0.0.1') {
  const socket = createSocket('udp4').bind(port, host);
  onTestFinished(() => void socket.close());
  await once(socket, 'listening');
  return socket;
}

/** Forwards one client's datagrams, and the server's, where `passes` says so. */
async function forward(address, passes) {
  const socket = await bind();
  let clientPort = 0;
  socket.on('message', (datagram, { port }) => {
    const isReply = port === portOf(address);
    if (!isReply) clientPort = port;
    if (passes(datagram)) socket.send(datagram, isReply ? clientPort : portOf(address), '127.0.0.1');
  });
  return `h3:127.0.0.1:${socket.address().port}`;
}

test.each([
  [undefined, 1200],
  [4000, 4000],
])('with maxDatagramBytes %s, large messages cross a local forwarder that takes %i', async (maxDatagramBytes, most) => {
  const transport = { maxDatagramBytes };
  let largest = 0;
  const address = await forward((await serve({ transport })).address, ({ length }) => {
    largest = Math.max(largest, length);
    return length <= most;
  });
  expect(await dial(address, { transport }).unary(Buffer.alloc(50_000))).toHaveLength(50_000);
  expect(largest).toBe(most);
});

describe('a server that does not know a connection', () => {
  test('says so after a restart, and the next call works', async () => {
    const first = await serve({ transport: PATIENT });
    let isCut = false;
    let isDrained = false;
    const address = await forward(first.address, (datagram) => {
      isDrained ||= datagram.equals(HELLO);
      return !isCut;
    });
    const { unary } = dial(address, { transport: PATIENT });
    await unary(HELLO);
    isCut = true;
    await first.server.close();
    await serve({ transport: PATIENT, address: first.address });
    // The old server's farewell must not be left in the forwarder's socket, from where it would still reach the client.
    (await bind()).send(HELLO, portOf(address), '127.0.0.1');
    await vi.waitFor(() => expect(isDrained).toBe(true), 30_000);
    isCut = false;
    const { code, message } = await failureOf(unary(HELLO));
    expect([code, message]).toEqual([Code.UNAVAILABLE, expect.stringContaining('may have restarted')]);
    expect(await unary(HELLO, { waitForReady: true })).toEqual(HELLO);
  });

  test('answers with less than it was sent', async () => {
    const { address } = await serve();
    const socket = await bind();
    const sizes = [];
    socket.on('message', ({ length }) => sizes.push(length));
    for (const size of [21, 22, 43, 1200]) socket.send(Buffer.alloc(size, 0x40), portOf(address), '127.0.0.1');
    await vi.waitFor(() => expect(sizes).toEqual([21, 42, 43]), 30_000);
  });

  test('has no token for another key, address or connection', () => {
    const tokens = ['k a 1', 'l a 1', 'k b 1', 'k a 2'].map((inputs) => {
      const [key, address, id] = inputs.split(' ');
      return resetToken({ key }, address, Buffer.from(id)).toString('hex');
    });
    expect(new Set(tokens).size).toBe(4);
  });
});

// Only Linux has all of 127.0.0.0/8 on loopback.
describe.runIf(process.platform === 'linux')('a name with several addresses', () => {
  function dialBoth(port) {
    vi.mocked(lookup).mockResolvedValueOnce(['127.0.0.2', '127.0.0.1'].map((address) => ({ address, family: 4 })));
    return dial(`h3:localhost:${port}`, { transport: PATIENT, connectTimeoutMs: 600_000 });
  }

  test.each(['refuses', 'is silent'])('is reached though the first %s', async (how) => {
    const port = portOf((await serve()).address);
    if (how === 'is silent') await bind(port, '127.0.0.2');
    expect(await dialBoth(port).unary(HELLO)).toEqual(HELLO);
  });

  test('fails with the reason for each', async () => {
    const { server, address } = await serve();
    await server.close();
    await expect(dialBoth(portOf(address)).unary(HELLO)).rejects.toThrow(/at 127\.0\.0\.2.*; .*at 127\.0\.0\.1/);
  });

  test('is given up when the channel shuts down', async () => {
    const first = await bind();
    await bind(first.address().port, '127.0.0.2');
    const { channel } = dialBoth(first.address().port);
    channel.connect();
    await once(first, 'message');
    await channel.shutdown();
    expect(channel.state).toBe('SHUTDOWN');
  });
});

test('a machine that the library has no binary for is not told to install it', async () => {
  const { arch } = process;
  onTestFinished(() => void Object.defineProperty(process, 'arch', { value: arch }));
  vi.resetModules();
  const { loadQuiche } = await import('../src/quic/library.js');
  Object.defineProperty(process, 'arch', { value: 's390x' });
  expect(loadQuiche).toThrow(/has no binary for \w+-s390x; use a tcp: address$/);
});
