import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code } from '@switchyard/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Mapping } from '../src/system/mapping.js';
import { countMappings, newAddress } from './support/ends.js';
import { connect, eventually, failure, forbidLeaks, HELLO, serve, spawnPeer } from './support/fixtures.js';
import { field, frame, head, listenSocket, ScriptedPeer, SIZES, u32 } from './support/scripted-peer.js';
import { Raw } from './support/service.js';
import { noise, runTraffic, seeded, TIGHT } from './support/traffic.js';

forbidLeaks();

const [WRAP, ROUTE, PING, PONG, SHUTDOWN, FREE] = [1, 2, 3, 4, 5, 6];
const [HEAD, HEADERS, MESSAGE, HALF_CLOSE, STATUS, RESET, CREDIT, BLOCK, BEGIN, PART] = Array.from(
  { length: 10 },
  (_, i) => 0x10 + i,
);

type Case = [what: string, message: RegExp, act: Buffer[] | ((peer: ScriptedPeer) => void)];

/** Stream 1 is open, and nobody reads it. */
const FROM_EITHER: Case[] = [
  ['an index past the ring', /index 4096/, (peer) => peer.setIndex('written', 4096)],
  ['a negative index', /index 4294967288/, (peer) => peer.setIndex('written', -8)],
  ['a misaligned index', /misaligned/, (peer) => peer.setIndex('written', 1001)],
  [
    'a read index ahead of the writer',
    /read index beyond/,
    (peer) => {
      peer.setIndex('read', 2048);
      peer.send(frame(PING, 0));
    },
  ],
  ['a frame longer than what was published', /overruns its place/, [u32(MESSAGE + 65_536 * 100, 1)]],
  ['a frame over the largest payload', /1025 bytes/, [frame(MESSAGE, 1, noise(1025))]],
  ['an unknown frame', /type 0x7f/, [frame(0x7f, 1)]],
  ['a WRAP where the ring goes on', /type 0x1$/, [frame(WRAP, 0)]],
  ['a frame without its numbers', /too short/, [frame(CREDIT, 1)]],
  ['credit that was not earned', /credit for more/, [frame(CREDIT, 1, u32(1))]],
  ['messages beyond the window', /no credit/, Array(3).fill(frame(BLOCK, 1, u32(0, 32_768)))],
  ['a block outside the area', /outside its area/, [frame(BLOCK, 1, u32(32_768, 1))]],
  ['a block whose end overflows', /outside its area/, [frame(BLOCK, 1, u32(2 ** 32 - 1, 2))]],
  ['a FREE of nothing', /does not hold/, [frame(FREE, 0, u32(0))]],
  ['a PART out of the blue', /without a BEGIN/, [frame(PART, 1, HELLO)]],
  ['too many parts', /more parts/, [frame(BEGIN, 1, u32(MESSAGE, 8)), frame(PART, 1, HELLO), frame(PART, 1, HELLO)]],
  ['a message amid parts', /amid the parts/, [frame(BEGIN, 1, u32(MESSAGE, 8)), frame(MESSAGE, 1, HELLO)]],
  ['a BEGIN of nothing', /empty payload/, [frame(BEGIN, 1, u32(MESSAGE, 0))]],
  ['a field longer than its frame', /overruns its frame/, [frame(SHUTDOWN, 0, u32(2 ** 32 - 1))]],
];

const FROM_CLIENT: Case[] = [
  ['an id that is in use', /id 1, which is not free/, [frame(HEAD, 1, head())]],
  ['the id 0', /id 0/, [frame(HEAD, 0, head())]],
  ['more calls than allowed', /more than 2 calls/, [frame(HEAD, 2, head()), frame(HEAD, 3, head())]],
  ['an undefined route', /route 7/, [frame(HEAD, 2, u32(0, 0, 7))]],
  ['a timeout that is no number', /timeout of NaN/, [frame(HEAD, 2, head('/a/b', Number.NaN))]],
  ['a line break in metadata', /line break/, [frame(HEAD, 2, head(), field('a'), field('b\r\nc: d'))]],
  ["a server's frame", /type 0x14/, [frame(STATUS, 1)]],
];

const FROM_SERVER: Case[] = [
  ["a client's frame", /type 0x10/, [frame(HEAD, 2, head())]],
  ['a status that is cut short', /STATUS that is too short/, [frame(STATUS, 1, Buffer.of(0))]],
  ['a name without a value', /overruns its frame/, [frame(HEADERS, 1, field('a'))]],
];

function perform(peer: ScriptedPeer, act: Case[2]): void {
  if (Array.isArray(act)) peer.send(...act);
  else act(peer);
}

/** A server whose `bidi` reads nothing, and a scripted client with a call open on it. */
async function scriptedClient() {
  const signals: AbortSignal[] = [];
  const { address } = await serve({
    shm: { ...SIZES, maxConcurrentStreams: 2 },
    handlers: {
      bidi(_, { signal }) {
        signals.push(signal);
        return new Promise((resolve) => signal.addEventListener('abort', () => resolve([])));
      },
    },
  });
  const peer = await ScriptedPeer.dial(address);
  peer.send(frame(HEAD, 1, head()));
  await eventually(() => expect(signals).toHaveLength(1));
  return { address, peer, signal: signals[0] };
}

async function scriptedServer() {
  const { address, accept } = await listenSocket();
  const call = connect(address).channel.openCall(Raw.methods.bidi);
  const peer = await ScriptedPeer.welcome(await accept());
  await peer.expectFrame(HEAD);
  return { peer, call };
}

describe('a server closes that connection alone when a client sends', () => {
  test.each([...FROM_EITHER, ...FROM_CLIENT])('%s', async (_, message, act) => {
    const { address, peer, signal } = await scriptedClient();
    const bystander = connect(address).channel.openCall(Raw.methods.echo);
    await bystander.write(HELLO);
    perform(peer, act);
    await peer.socket.closed;
    expect(signal.reason).toMatchObject(failure(Code.CANCELLED, /^the client broke the shm: protocol/));
    expect(signal.reason.statusMessage).toMatch(message);
    bystander.halfClose();
    expect(await bystander.read()).toEqual(HELLO);
  });
});

describe('a client fails its calls when a server sends', () => {
  test.each([...FROM_EITHER, ...FROM_SERVER])('%s', async (_, message, act) => {
    const { peer, call } = await scriptedServer();
    perform(peer, act);
    await peer.socket.closed;
    const drain = async () => {
      while (await call.read());
    };
    await expect(drain()).rejects.toMatchObject(failure(Code.UNAVAILABLE, message));
  });
});

describe('the connection survives', () => {
  test('optional frames, longer payloads, and frames for calls that have ended', async () => {
    const { peer } = await scriptedClient();
    const late = [frame(MESSAGE, 9, HELLO), frame(PART, 9), frame(RESET, 9, u32(0, 0)), frame(BLOCK, 9, u32(64, 5))];
    peer.send(frame(0xe0, 0, HELLO), frame(0xff, 1), ...late, frame(PING, 0));
    await peer.expectFrame(PONG);
    expect(await peer.expectFrame(FREE)).toMatchObject({ payload: u32(64) });
  });

  test.each([
    ['message', 1, MESSAGE],
    ['head', 2, HEAD],
  ])('a %s that announces 4 GiB, which fails its own call', async (_, id, type) => {
    const { peer } = await scriptedClient();
    peer.send(frame(BEGIN, id, u32(type, 2 ** 32 - 1)), frame(PART, id, HELLO), frame(PING, 0));
    const status = await peer.expectFrame(STATUS);
    expect([status.id, status.payload.readUInt32LE()]).toEqual([id, Code.RESOURCE_EXHAUSTED]);
    await peer.expectFrame(PONG);
  });
});

test('a client that asks for answers and reads none is cut off', async () => {
  const { peer, signal } = await scriptedClient();
  peer.bytes.fill(frame(PING, 0), 4096, 8192);
  while (!signal.aborted) {
    // Wherever the server has read to, the ring is full of pings again.
    peer.setIndex('written', (peer.bytes.readUInt32LE(1024 + 128) + 4088) % 4096);
    await nextTurn();
  }
  expect(signal.reason.statusMessage).toMatch(/read no answer/);
});

test('a client that goes silent amid a call is cut off by keepalive, and its handler is signalled', async () => {
  let signal: AbortSignal | undefined;
  const { address } = await serve({
    shm: SIZES,
    keepalive: { intervalMs: 100, timeoutMs: 200 },
    handlers: {
      bidi(requests, context) {
        signal = context.signal;
        return requests;
      },
    },
  });
  const peer = await ScriptedPeer.dial(address);
  peer.send(frame(HEAD, 1, head()));
  await peer.socket.closed;
  expect(peer.received().map(({ type }) => type)).toContain(PING);
  expect(signal?.reason).toMatchObject(failure(Code.CANCELLED, /keepalive/));
});

test('random frames end in nothing worse than a closed connection', async () => {
  const { address } = await serve({ shm: SIZES, handlers: { bidi: (requests) => requests } });
  const { client } = connect(address);
  const random = seeded(7);
  const number = () => [0, 1, 5, 18, 20_000, 32_768, 2 ** 31, 2 ** 32 - 1][random(8)];
  const makers = [
    () => frame(MESSAGE, 1 + random(3), noise(random(40))),
    () => frame(BLOCK, 1 + random(3), u32(random(2) * 64, random(32_000))),
    () => frame([HALF_CLOSE, PING, PONG, PART][random(4)], 1 + random(3)),
    () => frame(BEGIN, 1 + random(4), u32([MESSAGE, HEAD][random(2)], number())),
    () => frame([ROUTE, SHUTDOWN, FREE, RESET, CREDIT, HEAD][random(6)], random(5), u32(number(), number(), number())),
  ];
  for (let round = 0; round < 60; round++) {
    const peer = await ScriptedPeer.dial(address);
    peer.send(frame(HEAD, 1, head()), frame(HEAD, 2, head('/test.Raw/Echo', 1e300)), frame(HEAD, 3, head()));
    for (let i = 0; i < 12; i++) {
      peer.send(makers[random(makers.length)]());
      if (random(3) === 0) await nextTurn();
    }
    peer.socket.stream.end();
    await peer.socket.closed;
    expect(await client.echo(HELLO)).toEqual(HELLO);
  }
});

test('scribbling on a busy mapping harms neither process, nor their other connections', async () => {
  const address = newAddress();
  const server = await spawnPeer({ role: 'serve', address, shm: TIGHT });
  const bystander = connect(address).channel.openCall(Raw.methods.echo);
  await bystander.write(HELLO);
  await eventually(() => expect(countMappings()).toBe(1));
  const populate = vi.spyOn(Mapping.prototype, 'populate');
  onTestFinished(() => populate.mockRestore());

  const random = seeded(8);
  for (let round = 0; round < 12; round++) {
    const { channel } = connect(address);
    await channel.waitForReady();
    const { bytes } = populate.mock.contexts.at(-1) as Mapping;
    const traffic = runTraffic(channel, round, Number.POSITIVE_INFINITY).catch(() => {});
    // The header, the rings and the areas in turn. Once unmapped, the view is empty.
    const reach = [4096, 4096 + 2 * TIGHT.ringBytes, bytes.length][round % 3];
    for (let turn = 0; turn < 100 && bytes.length > 0; turn++) {
      for (let i = 0; i < 10 * turn; i++) bytes[random(reach)] = random(256);
      await nextTurn();
    }
    await channel.close();
    await traffic;
  }
  await eventually(() => expect(countMappings(server.pid)).toBe(1));
  bystander.halfClose();
  expect(await bystander.read()).toEqual(HELLO);
});
