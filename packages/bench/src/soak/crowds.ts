// Hostile peers that come in crowds, and together offer the server many times its memory budget.
import { setMaxListeners } from 'node:events';
import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { type Channel, createClient } from '@switchyard/grpc';
import { type Arena, codeOf, openSession, plainTcp, requestHeaders } from './arena.js';
import { KIB, MIB, type Note, payloadOf, Soak } from './service.js';
import { channelFor, type Route } from './sites.js';

/** One connection's mischief. It resolves when its calls are over, and then the peer comes back on a new connection. */
type Peer = (stop: AbortSignal) => Promise<unknown>;

const CALLS_PER_CHANNEL = 8;
const STREAMS_PER_SESSION = 50;
/** Sessions for each one that a crowd has on an address, since only `tcp:` gets any. */
const SESSIONS_PER_MEMBER = 4;
const LARGE_BYTES = 4_000_000;

export function neverFinish(arena: Arena): Promise<string> {
  const allButLastByte = frame(0, encode({ payload: Buffer.alloc(LARGE_BYTES) })).subarray(0, -1);
  const withholdEnd = (channel: Channel): Promise<unknown> => {
    const call = channel.openCall(Soak.methods.unary);
    void call.write({ payload: payloadOf(0, 0, MIB) });
    return codeOf(call.read());
  };
  return besiege(arena, [
    ...sessions(arena, (session) => closed(openStream(session, allButLastByte))),
    ...channels(arena, withholdEnd),
  ]);
}

export function floodDeafHandlers(arena: Arena): Promise<string> {
  const note = { plan: 'hang', payload: payloadOf(0, 0, MIB) } as const;
  const framed = frame(0, encode(note));
  const flood = Buffer.concat([framed, framed, framed]);
  return besiege(arena, [
    ...sessions(arena, (session) => closed(openStream(session, flood, requestHeaders(Soak.methods.up)))),
    ...channels(arena, (channel) => codeOf(createClient(Soak, channel).up([note, note, note]))),
  ]);
}

/** Every other stream withholds its end; the rest are uploads of which the handler reads only the first message. */
export function compressHeavily(arena: Arena): Promise<string> {
  const bomb = frame(1, gzipSync(encode({ plan: 'hang', payload: Buffer.alloc(LARGE_BYTES) })));
  const bombs = Buffer.concat(Array(20).fill(bomb));
  const send = (session: ClientHttp2Session, index: number): Promise<unknown> => {
    const [method, bytes] = index % 2 === 0 ? [Soak.methods.unary, bomb] : [Soak.methods.up, bombs];
    return closed(openStream(session, bytes, { ...requestHeaders(method), 'grpc-encoding': 'gzip' }));
  };
  return besiege(arena, sessions(arena, send));
}

/** They start calls and drop the connection, with no pause before the next. */
export function reconnectAtOnce(arena: Arena): Promise<string> {
  const note = { plan: 'hang', payload: payloadOf(0, 0, 16 * KIB) } as const;
  const framed = frame(0, encode(note));
  const resetEarly = (session: ClientHttp2Session): Promise<unknown> => {
    const stream = openStream(session, framed);
    stream.end(() => stream.destroy());
    return closed(stream);
  };
  const leaveEarly = async (channel: Channel): Promise<unknown> => {
    const { unary } = createClient(Soak, channel);
    void codeOf(unary(note));
    return codeOf(unary({}));
  };
  return besiege(arena, [...sessions(arena, resetEarly), ...channels(arena, leaveEarly)]);
}

async function besiege({ durationMs, measure }: Arena, peers: readonly Peer[]): Promise<string> {
  const stop = new AbortController();
  setMaxListeners(peers.length, stop.signal);
  let connections = 0;
  const loops = peers.map(async (peer) => {
    for (; !stop.signal.aborted; connections++) await peer(stop.signal);
  });
  try {
    const endAt = performance.now() + durationMs;
    do await sleep(Math.min(durationMs, 1000)).then(measure);
    while (performance.now() < endAt);
  } finally {
    stop.abort();
    await Promise.all(loops);
  }
  return `${connections} connections, ${peers.length} at a time`;
}

function sessions(arena: Arena, act: (session: ClientHttp2Session, index: number) => Promise<unknown>): Peer[] {
  const peer: Peer = (stop) => {
    const session = openSession(plainTcp(arena.routes));
    const streams = Array.from({ length: STREAMS_PER_SESSION }, (_, index) => act(session, index));
    return until(Promise.all(streams), stop).finally(() => session.destroy());
  };
  return Array(SESSIONS_PER_MEMBER * arena.crowdSize).fill(peer);
}

function channels({ routes, crowdSize }: Arena, act: (channel: Channel) => Promise<unknown>): Peer[] {
  const peerOn = (route: Route): Peer => {
    return (stop) => {
      const channel = channelFor(route);
      const calls = Array.from({ length: CALLS_PER_CHANNEL }, () => act(channel));
      return until(Promise.all(calls), stop).finally(() => channel.close());
    };
  };
  return routes.flatMap((route) => Array(crowdSize).fill(peerOn(route)));
}

function until(done: Promise<unknown>, stop: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => resolve(stop.removeEventListener('abort', end));
    stop.addEventListener('abort', end);
    void done.then(end);
  });
}

function openStream(
  session: ClientHttp2Session,
  bytes: Uint8Array,
  headers = requestHeaders(Soak.methods.unary),
): ClientHttp2Stream {
  const stream = session.request(headers).on('error', () => {});
  stream.resume().write(bytes);
  return stream;
}

function closed(stream: ClientHttp2Stream): Promise<unknown> {
  return new Promise((resolve) => stream.on('close', resolve).on('end', resolve));
}

function encode(note: Partial<Note>): Uint8Array {
  return Soak.methods.unary.requestCodec.encode(note as Note);
}

function frame(flag: number, message: Uint8Array): Buffer {
  const prefix = Buffer.of(flag, 0, 0, 0, 0);
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}
