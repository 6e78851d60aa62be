import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { connect, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Channel, Code, createClient, createDefaultRegistry } from '@switchyard/grpc';
import type { Member } from './crew.js';
import { ENDLESS } from './scenarios.js';
import { KIB, MIB, payloadOf, Soak } from './service.js';
import { channelFor, type Route } from './sites.js';

/** What hostile peers need. They are only ever aimed at the soak's own server. */
export interface Arena {
  readonly routes: readonly Route[];
  readonly server: Member;
  readonly durationMs: number;
  /** Waits until an honest call has been served, and then measures the server. */
  measure(): Promise<void>;
}

/** Says what became of the peers, or throws if the server let them have their way. */
export type Episode = (arena: Arena) => Promise<string>;

const SILENT_PER_ADDRESS = 150;
const STALLED_PER_ADDRESS = 8;
/** More than any transport's window and socket buffers hold for one call. */
const MAX_BYTES_PER_STALLED_CALL = 24 * MIB;

export const EPISODES: Readonly<Record<string, Episode>> = {
  'send over-limit input': overLimit,
  'never read': neverRead,
  'connect and go silent': goSilent,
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

function codeOf(call: Promise<unknown>): Promise<Code> {
  return call.then(
    () => Code.OK,
    (error) => error.code,
  );
}

/** Our own client would not send a length without its message. */
async function announceFourGibibytes(route: Route): Promise<number> {
  const session = connectHttp2('http://localhost', { createConnection: () => dial(route) });
  try {
    const headers = {
      ':method': 'POST',
      ':path': Soak.methods.unary.path,
      'content-type': 'application/grpc',
      te: 'trailers',
    };
    // A failure of the session is also one of the stream.
    const stream = session.on('error', () => {}).request(headers);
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

function plainTcp(routes: readonly Route[]): Route {
  return routes.find(({ transport }) => transport === 'tcp') as Route;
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

function dial({ address }: Route): Socket {
  const [type, host = '', port] = address.split(':');
  return type === 'tcp' ? connect(Number(port), host) : connect(host);
}
