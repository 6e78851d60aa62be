import { once } from 'node:events';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Channel, Code, createClient, createDefaultRegistry } from '@switchyard/grpc';
import { type Arena, codeOf, dial, type Episode, openSession, plainTcp, requestHeaders } from './arena.js';
import { compressHeavily, floodDeafHandlers, neverFinish, reconnectAtOnce } from './crowds.js';
import { ENDLESS } from './scenarios.js';
import { KIB, MIB, payloadOf, Soak } from './service.js';
import { channelFor, type Route } from './sites.js';

const SILENT_PER_ADDRESS = 150;
const STALLED_PER_ADDRESS = 8;
/** More than any transport's window and socket buffers hold for one call. */
const MAX_BYTES_PER_STALLED_CALL = 24 * MIB;

export const EPISODES: Readonly<Record<string, Episode>> = {
  'send over-limit input': overLimit,
  'never read': neverRead,
  'connect and go silent': goSilent,
  'never finish a request': neverFinish,
  'send to handlers that never read': floodDeafHandlers,
  'compress heavily': compressHeavily,
  'reconnect at once': reconnectAtOnce,
};

async function overLimit({ routes, durationMs, measure }: Arena): Promise<string> {
  const tooLarge = { payload: Buffer.alloc(5 * MIB) };
  let isOver = false;
  let refused = 0;
  const expectRefusal = (route: Route, code: unknown): void => {
    if (code !== Code.RESOURCE_EXHAUSTED)
      throw new Error(`over ${route.transport}, a call ended with the code ${code}`);
    refused++;
  };
  const offend = async (route: Route): Promise<void> => {
    await using channel = channelFor(route);
    const { unary } = createClient(Soak, channel);
    await channel.waitForReady();
    do {
      const calls = [
        unary(tooLarge),
        unary(tooLarge, { compression: 'gzip' }),
        unary({}, { metadata: { pad: 'x'.repeat(16 * KIB) } }),
      ];
      for (const code of await Promise.all(calls.map(codeOf))) expectRefusal(route, code);
    } while (!isOver);
  };
  const watch = async (): Promise<void> => {
    await sleep(durationMs)
      .then(measure)
      .finally(() => {
        isOver = true;
      });
  };
  expectRefusal(plainTcp(routes), await announceFourGibibytes(plainTcp(routes)));
  await Promise.all([...routes.map(offend), watch()]);
  return `${refused} calls, all refused`;
}

/** Our own client would not send a length without its message. */
async function announceFourGibibytes(route: Route): Promise<number> {
  const session = openSession(route);
  try {
    const stream = session.request(requestHeaders(Soak.methods.unary));
    stream.write(Uint8Array.of(0, 0xff, 0xff, 0xff, 0xff));
    const [response] = await once(stream, 'response');
    return Number(response['grpc-status']);
  } finally {
    session.destroy();
  }
}

/** Calls whose replies nobody reads, uploads that the handler does not read, and a socket that is not read at all. */
async function neverRead({ routes, server, durationMs, measure }: Arena): Promise<string> {
  const before = await server.ask('unrecordedBytes');
  const deaf = deafChannel(plainTcp(routes));
  const channels = [...routes.map((route) => channelFor(route)), deaf.channel];
  const calls = 2 * STALLED_PER_ADDRESS * channels.length;
  const limit = calls * MAX_BYTES_PER_STALLED_CALL;
  let uploaded = 0;
  function* flood(): Iterable<object> {
    // The end keeps a server without backpressure from hanging this process, and is reported below.
    for (; uploaded <= limit; uploaded += 16 * KIB) yield { plan: 'hang', payload: payloadOf(0, 0, 16 * KIB) };
  }
  try {
    await Promise.all(channels.map((channel) => channel.waitForReady()));
    deaf.stopReading();
    for (const channel of channels.flatMap((each) => Array<Channel>(STALLED_PER_ADDRESS).fill(each))) {
      const download = channel.openCall(Soak.methods.down);
      await download.write({ count: ENDLESS, size: 16 * KIB });
      download.halfClose();
      void codeOf(createClient(Soak, channel).up(flood() as Iterable<never>));
    }
    const total = async (): Promise<number> => (await server.ask('unrecordedBytes')) - before + uploaded;
    await sleep(durationMs);
    // Writers have stopped when a pause makes no difference.
    let [previous, moved] = [-1, await total()];
    while (moved !== previous && moved <= limit) [previous, moved] = [moved, await sleep(200).then(total)];
    await measure();
    if (moved > limit) throw new Error(`${calls} stalled calls moved ${Math.round(moved / MIB)} MiB`);
    return `${calls} calls, held back after ${Math.round(moved / calls / KIB)} KiB each`;
  } finally {
    await Promise.all(channels.map((channel) => channel.close()));
  }
}

/** A client that grants the largest windows, so that only its unread socket holds the server back. */
function deafChannel(route: Route): { channel: Channel; stopReading(): void } {
  let latest: Socket | undefined;
  const openLink = (): Duplex => {
    const socket = dial(route);
    const link = new Duplex({
      read() {},
      write: (chunk, _encoding, done) => void socket.write(chunk, done),
      destroy(error, done) {
        socket.destroy();
        done(error);
      },
    });
    latest = socket.on('data', (chunk) => link.push(chunk)).on('error', (error) => link.destroy(error));
    socket.on('close', () => link.destroy());
    return link;
  };
  const registry = createDefaultRegistry({ http2: { streamWindowBytes: 2 ** 31 - 1, dial: openLink } });
  return { channel: channelFor(route, { registry }), stopReading: () => void latest?.pause() };
}

async function goSilent({ routes, durationMs, measure }: Arena): Promise<string> {
  const dialable = routes.filter(({ address }) => /^(tcp:|\w+:\/)/.test(address));
  const endAt = performance.now() + durationMs;
  let dropped = 0;
  do {
    const sockets = dialable.flatMap((route) => Array.from({ length: SILENT_PER_ADDRESS }, () => dial(route)));
    // Whether by a reset or an orderly end, it is the server that closes them.
    const closed = sockets.map(
      (socket) =>
        new Promise((resolve) =>
          socket
            .on('error', () => {})
            .on('close', resolve)
            .resume(),
        ),
    );
    try {
      await Promise.all(sockets.map((socket) => once(socket, 'connect')));
      await Promise.all([measure(), ...closed]);
    } finally {
      for (const socket of sockets) socket.destroy();
    }
    dropped += sockets.length;
  } while (performance.now() < endAt);
  return `${dropped} connections, all dropped`;
}
