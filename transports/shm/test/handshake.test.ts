import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { createChannel, createClient } from '@switchyard/client';
import { Code, createBufferPool, tls } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { shmTransport } from '../src/index.js';
import { MappingBudget } from '../src/system/budget.js';
import { loadLibc } from '../src/system/libc.js';
import { Mapping } from '../src/system/mapping.js';
import { createMemfd } from '../src/system/memfd.js';
import { countMappings, newAddress } from './support/ends.js';
import { connect, eventually, expectEcho, failure, forbidLeaks, HELLO, newFolder, serve } from './support/fixtures.js';
import {
  answer,
  dialSocket,
  hello,
  listenSocket,
  MAPPING_BYTES,
  ScriptedPeer,
  SIZES,
} from './support/scripted-peer.js';
import { Raw } from './support/service.js';
import { noise } from './support/traffic.js';

forbidLeaks();

const libc = loadLibc();

function expectRefusal(address: string, message: RegExp, setup = {}) {
  return expect(connect(address, setup).client.echo(HELLO)).rejects.toMatchObject(failure(Code.UNAVAILABLE, message));
}

describe('a server refuses with a reason, and serves the next client, after', () => {
  test.each([
    ['an HTTP/2 preface', Buffer.from('PRI * HTTP/2.0\r\n'), /does not speak the shm: protocol.*unix:/],
    ['a newer version', hello(2, 3), /versions 2 to 3, and the server only 1/],
    ['half a hello', hello().subarray(0, 20), /handshakeTimeoutMs, 100/],
    ['silence', Buffer.alloc(0), /handshakeTimeoutMs/],
  ])('%s', async (_, greeting, reason) => {
    const handshakeTimeoutMs = reason.source.includes('handshakeTimeoutMs') ? 100 : 60_000;
    const { address } = await serve({ shm: { handshakeTimeoutMs } });
    const socket = await dialSocket(address);
    socket.send(greeting);
    const refusal = await buffer(socket.stream);
    expect([refusal.length, refusal.readUInt32LE(8), countMappings()]).toEqual([512, 0, 0]);
    expect(refusal.toString('utf8', 128)).toMatch(reason);
    await connect(address, { backoff: { initialMs: 1 } }).client.echo(HELLO, { waitForReady: true });
  });
});

test("a server's observers hear why a handshake failed, and nothing of a probe or a success", async () => {
  const failures = [];
  const observe = (event) =>
    void (event.type === 'connect-failed' && failures.push([event.address, event.status.message]));
  const { address } = await serve({ observers: [observe], shm: { maxConnections: 4 } });
  for (const greeting of [Buffer.alloc(0), hello(2, 3), hello().subarray(0, 20)]) {
    const { stream } = await dialSocket(address);
    await once(stream.end(greeting).resume(), 'close');
  }
  await expectEcho(address);
  for (let i = 0; i < 5; i++) await dialSocket(address);
  await eventually(() =>
    expect(failures.slice(0, 3)).toEqual([
      [address, expect.stringMatching(/versions 2 to 3/)],
      [address, expect.stringMatching(/in the middle of the greeting/)],
      [address, expect.stringMatching(/raise its maxConnections/)],
    ]),
  );
});

test('a server picks version 1 from a range, and ignores features that it lacks', async () => {
  const { address } = await serve({ shm: { ...SIZES, maxConcurrentStreams: 8 } });
  const peer = await ScriptedPeer.dial(address, hello(1, 9).fill(0xff, 16));
  expect(peer.greeting).toEqual(answer());
});

describe('a client gives a reason, and keeps nothing open, when a server sends', () => {
  const sealed = (size = MAPPING_BYTES) => createMemfd(libc, size, size);
  const refusal = (text: string) => Buffer.concat([answer({ version: 0 }).subarray(0, 128), Buffer.from(text)], 512);

  test.each<[string, Buffer, (() => number) | undefined, RegExp]>([
    ['nothing', Buffer.alloc(0), undefined, /hung up during the handshake/],
    ['half an answer', answer().subarray(0, 100), sealed, /hung up during the handshake/],
    ['HTTP/2 settings', Buffer.of(0, 0, 0, 4, 0, 0, 0, 0, 0), undefined, /does not speak the shm: protocol/],
    ['another version', answer({ version: 2 }), sealed, /chose protocol version 2/],
    ['features', answer({ features: 1 }), sealed, /features that were not offered/],
    ['an odd ring', answer({ ring: 5000 }), sealed, /its ring is 5000/],
    ['a huge area', answer({ area: 2 ** 31 }), sealed, /its area is 2147483648/],
    ['no window', answer({ window: 0 }), sealed, /its window is 0/],
    ['no streams', answer({ streams: 0 }), sealed, /its maxStreams is 0/],
    ['no memory', answer(), undefined, /no memory came with it/],
    ['too little memory', answer(), () => sealed(4096), /memory is 4096 bytes/],
    ['memory that can shrink', answer(), () => libc.memfdCreate('loose', 1), /not sealed/],
    ['another kind of file', answer(), () => openSync('/dev/null', 'r+'), /not sealed/],
    ['a refusal with an escape code', refusal('no\x1b[2J'), undefined, /the server refused: no\\u001b\[2J/],
  ])('%s', async (_, bytes, open, message) => {
    const { address, accept } = await listenSocket();
    const refused = expectRefusal(address, message);
    const { socket } = await accept();
    const fd = open?.();
    if (fd === undefined) {
      socket.send(bytes);
    } else {
      socket.sendWithDescriptor(bytes, fd);
      closeSync(fd);
    }
    socket.stream.destroy();
    await refused;
  });
});

const MFD_HUGETLB_WITH_SEALING = 6;
const hugeFile = libc.memfdCreate('huge', MFD_HUGETLB_WITH_SEALING);

test.runIf(hugeFile >= 0)('a client refuses sealed memory of huge pages', async () => {
  const [F_ADD_SEALS, ALL_SEALS] = [1033, 7];
  expect(libc.fcntl(hugeFile, F_ADD_SEALS, ALL_SEALS)).toBe(0);
  const { address, accept } = await listenSocket();
  const refused = expectRefusal(address, /not made of ordinary pages/);
  (await accept()).socket.sendWithDescriptor(answer(), hugeFile);
  closeSync(hugeFile);
  await refused;
});

test('a peer that accepts and says nothing fails the attempt in time, and the channel dials again', async () => {
  const { address, accept } = await listenSocket();
  const { client } = connect(address, { connectTimeoutMs: 300, backoff: { initialMs: 1 } });
  const failed = expect(client.echo(HELLO)).rejects.toMatchObject(failure(Code.UNAVAILABLE, /300 ms/));
  const { socket } = await accept();
  await Promise.all([failed, socket.closed]);
  await serve({}, address);
  expect(await client.echo(HELLO, { waitForReady: true })).toEqual(HELLO);
});

test('closing a server drops unfinished handshakes', async () => {
  const { server, address } = await serve();
  const socket = await dialSocket(address);
  await expectEcho(address);
  await server.shutdown();
  expect(await buffer(socket.stream)).toHaveLength(0);
});

describe('users', () => {
  test("a handler learns its peer's pid, uid and gid", async () => {
    const reply = await connect((await serve()).address).client.whoAmI(HELLO);
    expect(JSON.parse(String(reply))).toEqual({ pid: process.pid, uid: process.geteuid?.(), gid: process.getegid?.() });
  });

  test('each side refuses another user unless its own option allows that one', async () => {
    const uid = process.geteuid?.() as number;
    const geteuid = vi.spyOn(process, 'geteuid').mockReturnValue(uid + 1);
    onTestFinished(() => geteuid.mockRestore());
    const trusting = { shm: { allowedServerUids: [uid] } };
    const wary = await serve({ shm: { allowedClientUids: [uid + 2], allowedServerUids: 'any' } });
    await expectRefusal(wary.address, /uid \d+ may not connect.*allowedClientUids/, trusting);
    for (const allowedClientUids of [[uid], 'any' as const]) {
      const { address } = await serve({ shm: { allowedClientUids } });
      await expectRefusal(address, /another user.*allowedServerUids/, { shm: { allowedClientUids: 'any' } });
      await expectEcho(address, trusting);
    }
  });

  test('a socket file is opened to others when they are allowed', async () => {
    const path = `${newFolder()}/a.sock`;
    await serve({ shm: { allowedClientUids: [12_345] } }, `shm:${path}`);
    expect(statSync(path).mode & 0o222).toBe(0o222);
  });
});

describe('limits', () => {
  const RINGS = 4096 + 2 * SIZES.ringBytes;

  test('maxConnections counts unfinished handshakes, and a closed connection frees its place', async () => {
    const { address } = await serve({ shm: { maxConnections: 2 } });
    const first = connect(address);
    await first.client.echo(HELLO);
    await dialSocket(address);
    await expectRefusal(address, /2 connections already; raise its maxConnections/);
    await first.channel.close();
    await eventually(() => expectEcho(address));
  });

  test('near maxMappedBytes a server gives rings alone, and at it refuses', async () => {
    const { address } = await serve({ shm: { ...SIZES, maxMappedBytes: RINGS } });
    const first = connect(address);
    expect((await first.client.echo(noise(20_000))).equals(noise(20_000))).toBe(true);
    await expectRefusal(address, /the server refused: .*raise maxMappedBytes/);
    await first.channel.close();
    await eventually(() => expectEcho(address));
  });

  test('a client refuses a mapping over its own maxMappedBytes', async () => {
    await expectRefusal((await serve()).address, /limit of 100000.*maxMappedBytes/, {
      shm: { maxMappedBytes: 100_000 },
    });
  });

  test('a lack of memory for the rings is an error at connect', async () => {
    const { address } = await serve();
    const populate = vi.spyOn(Mapping.prototype, 'populate').mockReturnValue('failed');
    onTestFinished(() => populate.mockRestore());
    await expectRefusal(address, /no memory for the rings/);
  });

  test('a failed mmap is an error, and takes nothing from the budget', () => {
    const budget = new MappingBudget(4096);
    expect(() => new Mapping(libc, -1, { fixedBytes: 4096, areaBytes: 0 }, budget)).toThrow(/mmap failed with EBADF/);
    expect(budget.used).toBe(0);
  });
});

describe('addresses', () => {
  test('on Bun a name is refused, and a list of addresses moves on to a path', async () => {
    const [named, filed] = [await serve(), await serve({}, `shm:${newFolder()}/a.sock`)];
    process.versions.bun = '1.5.0';
    onTestFinished(() => void delete process.versions.bun);
    await expectRefusal(named.address, /on Bun.*must be a path/);
    await expect(serve()).rejects.toThrow(/on Bun.*must be a path/);
    await expectEcho([named.address, filed.address]);
  });

  test('nobody listening is UNAVAILABLE', async () => {
    await expectRefusal(newAddress(), /no server is listening there/);
    await expectRefusal(`shm:${newFolder()}/a.sock`, /no server is listening there/);
  });

  test('a live address cannot be taken, and of servers that start together one wins', async () => {
    for (const address of [newAddress(), `shm:${newFolder()}/a.sock`]) {
      const outcomes = await Promise.allSettled([1, 2, 3].map(() => serve({}, address)));
      const codes = outcomes.map((outcome) => (outcome.status === 'rejected' ? outcome.reason.code : 'ok'));
      expect(codes.sort()).toEqual(['EADDRINUSE', 'EADDRINUSE', 'ok']);
      await expectEcho(address);
    }
  });

  test('a socket file goes with its server, and another kind of file is left alone', async () => {
    const path = `${newFolder()}/é a.sock`;
    const { server } = await serve({}, `shm://${path}`);
    await expectEcho(`shm:${path}`);
    await server.shutdown();
    expect(existsSync(path)).toBe(false);
    writeFileSync(path, 'mine');
    await expect(serve({}, `shm:${path}`)).rejects.toThrow(/in use by another server or a file/);
    expect(readFileSync(path, 'utf8')).toBe('mine');
    await expect(serve({}, `shm:${path}.d/a.sock`)).rejects.toThrow(/folder does not exist/);
  });

  test('the longest name works', async () => {
    await expectEcho((await serve({}, newAddress().padEnd(4 + 92, 'x'))).address);
  });

  test.each(['', 'a b', 'a/b', './a.sock', '//host/a', '/a/', '/a\0b', 'x'.repeat(93), `/${'é'.repeat(54)}`])(
    '%j is malformed',
    (endpoint) => expect(() => shmTransport().validate(endpoint)).toThrow(/write shm:name|at most/),
  );

  test('TLS is refused, never dropped', () => {
    const options = { endpoint: 'a', credentials: tls({}), authority: 'a', pool: createBufferPool() };
    const events = { onReady() {}, onShutdown() {}, onTerminated() {} };
    expect(() => shmTransport().connect(options, events)).toThrow(/cannot use tls\(\)/);
  });

  test('on another platform the error suggests unix:', async () => {
    const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
    onTestFinished(() => platform.mockRestore());
    await expectRefusal('shm:a', /need Linux.*darwin.*use a unix: address/);
    await expect(serve()).rejects.toThrow(/use a unix: address/);
  });

  test('a list moves on from an address that nobody serves', async () => {
    const channel = createChannel([newAddress(), (await serve()).address], {
      registry: createRegistry([shmTransport()]),
    });
    onTestFinished(() => channel.close());
    expect(await createClient(Raw, channel).echo(HELLO)).toEqual(HELLO);
  });
});

test.each([
  { ringBytes: 5000 },
  { areaBytes: -1 },
  { pollMicros: '1' },
  { allowedClientUids: ['root'] },
  { ringSize: 1 },
])('the option %j is refused by name', (options) =>
  expect(() => shmTransport(options as never)).toThrow(Object.keys(options)[0]),
);
