// A peer that is driven by hand. Its numbers come from docs/shm-protocol.md, and not from the transport's constants.
import { once } from 'node:events';
import { createServer, Socket } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { MappingBudget } from '../../src/system/budget.js';
import { loadLibc } from '../../src/system/libc.js';
import { Mapping } from '../../src/system/mapping.js';
import { createMemfd } from '../../src/system/memfd.js';
import { UnixSocket } from '../../src/system/unix-socket.js';
import { newAddress } from './ends.js';
import { eventually } from './fixtures.js';

export const SIZES = { ringBytes: 4096, areaBytes: 32_768 };
export const MAPPING_BYTES = 4096 + 2 * SIZES.ringBytes + 2 * SIZES.areaBytes;

export const u32 = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
export const field = (text: string): Buffer => Buffer.concat([u32(Buffer.byteLength(text)), Buffer.from(text)]);

export function hello(lowest = 1, highest = 1): Buffer {
  return Buffer.concat([Buffer.from('SWYD-SHM'), u32(lowest, highest)], 64);
}

export function answer({ version = 1, features = 0, ring = 4096, area = 32_768, window = 65_536, streams = 8 } = {}) {
  return Buffer.concat([Buffer.from('SWYD-SHM'), u32(version, 0, features, 0, ring, area, window, streams)], 512);
}

export function frame(type: number, id: number, ...parts: Buffer[]): Buffer {
  const payload = Buffer.concat(parts);
  return Buffer.concat([u32(type + payload.length * 65_536, id), payload], 8 + Math.ceil(payload.length / 8) * 8);
}

/** The payload of a HEAD that spells out its route. */
export function head(path = '/test.Raw/Bidi', timeoutMs = Number.POSITIVE_INFINITY): Buffer {
  const timeout = Buffer.from(Float64Array.of(timeoutMs).buffer);
  return Buffer.concat([timeout, u32(0), field(path), field('localhost'), field('')]);
}

function pathOf(address: string): string {
  return `\0switchyard-shm/${address.slice('shm:'.length)}`.padEnd(108, '\0');
}

/** The socket is left paused, so that a descriptor can be received. */
export async function dialSocket(address: string): Promise<UnixSocket> {
  const socket = new UnixSocket(loadLibc(), new Socket().pause());
  onTestFinished(() => void socket.stream.destroy());
  await once(socket.stream.connect({ path: pathOf(address) }), 'connect');
  return socket;
}

/** Listens, and gives the first client's socket once its hello has come. */
export async function listenSocket() {
  const libc = loadLibc();
  const address = newAddress();
  const server = createServer();
  onTestFinished(() => void server.close());
  await once(server.listen({ path: pathOf(address) }), 'listening');
  const accept = async () => {
    const [stream] = await once(server, 'connection');
    server.close();
    const socket = new UnixSocket(libc, stream);
    onTestFinished(() => void stream.destroy());
    const [greeting] = await Promise.race([once(stream, 'data'), socket.closed.then(() => [Buffer.alloc(0)])]);
    return { socket, greeting: greeting as Buffer };
  };
  return { address, accept };
}

/** It never wraps its ring, which is enough for a short script. */
export class ScriptedPeer {
  readonly socket: UnixSocket;
  readonly bytes: Buffer;
  /** What the other side sent on the socket. */
  readonly greeting: Buffer;
  readonly #words: Int32Array;
  readonly #side: 0 | 1;
  #written = 0;

  static async dial(address: string, greeting = hello()): Promise<ScriptedPeer> {
    const socket = await dialSocket(address);
    socket.send(greeting);
    const { bytes, fd } = await eventually(() => socket.receive(512) ?? expect.fail('no answer yet'));
    return new ScriptedPeer(0, socket, await map(fd as number), bytes);
  }

  static async welcome(client: { socket: UnixSocket; greeting: Buffer }, terms = answer()): Promise<ScriptedPeer> {
    const fd = createMemfd(loadLibc(), MAPPING_BYTES, MAPPING_BYTES);
    client.socket.sendWithDescriptor(terms, fd);
    return new ScriptedPeer(1, client.socket, await map(fd), client.greeting);
  }

  constructor(side: 0 | 1, socket: UnixSocket, mapping: Mapping, greeting: Buffer) {
    this.#side = side;
    this.#words = mapping.words;
    this.socket = socket;
    this.bytes = mapping.bytes;
    this.greeting = greeting;
    socket.stream.resume();
  }

  send(...frames: Buffer[]): void {
    for (const bytes of frames) this.#written += bytes.copy(this.bytes, 4096 * (1 + this.#side) + this.#written);
    this.setIndex('written', this.#written);
  }

  setIndex(name: 'written' | 'read', value: number): void {
    Atomics.store(this.#words, (1024 * this.#side + (name === 'read' ? 128 : 0)) / 4, value);
    this.wake();
  }

  wake(): void {
    this.socket.send(Buffer.alloc(1));
  }

  /** All the frames that the other side has published. */
  received(): { type: number; id: number; payload: Buffer }[] {
    const other = 1 - this.#side;
    const ring = this.bytes.subarray(4096 * (1 + other));
    const frames = [];
    for (let at = 0; at < Atomics.load(this.#words, 256 * other); ) {
      const length = ring.readUInt16LE(at + 2);
      const payload = Buffer.from(ring.subarray(at + 8, at + 8 + length));
      frames.push({ type: ring.readUInt16LE(at), id: ring.readUInt32LE(at + 4), payload });
      at += 8 + Math.ceil(length / 8) * 8;
    }
    return frames;
  }

  expectFrame(type: number) {
    return eventually(() => this.received().find((each) => each.type === type) ?? expect.fail(`no frame ${type} yet`));
  }
}

async function map(fd: number): Promise<Mapping> {
  const libc = loadLibc();
  const mapping = new Mapping(libc, fd, { fixedBytes: MAPPING_BYTES, areaBytes: 0 }, new MappingBudget(MAPPING_BYTES));
  libc.close(fd);
  onTestFinished(() => mapping.release());
  return mapping;
}
