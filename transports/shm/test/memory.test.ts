import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createChannel, createClient } from '@switchyard/client';
import { createRegistry } from '@switchyard/registry';
import koffi from 'koffi';
import { expect, onTestFinished, test } from 'vitest';
import { shmTransport } from '../src/index.js';
import { loadLibc } from '../src/system/libc.js';
import { newAddress, residentKib } from './support/ends.js';
import { connect, eventually, forbidLeaks, HELLO, serve, spawnPeer } from './support/fixtures.js';
import { Raw } from './support/service.js';

const MIB = 1024 * 1024;
const RINGS_KIB = 260;

forbidLeaks();

/** The pages that the files mapped here have, whichever process has them resident. */
function allocatedKib(): number {
  const mincore = koffi.load(null).func('int mincore(uint64_t, size_t, void *)');
  const ranges = readFileSync('/proc/self/maps', 'utf8').matchAll(/^(\w+)-(\w+) .*memfd:switchyard-shm/gm);
  const { pageBytes } = loadLibc();
  let pageCount = 0;
  for (const [, start, end] of ranges) {
    const size = Number(BigInt(`0x${end}`) - BigInt(`0x${start}`));
    const pages = new Uint8Array(size / pageBytes);
    expect(mincore(BigInt(`0x${start}`), size, pages)).toBe(0);
    pageCount += pages.filter((flags) => flags & 1).length;
  }
  return (pageCount * pageBytes) / 1024;
}

test('idle connections give their areas back at both ends, except what is borrowed, and then work as before', async () => {
  const address = newAddress();
  const { pid } = await spawnPeer({ role: 'serve', address });
  const message = randomBytes(MIB);
  const clients = Array.from({ length: 8 }, () => connect(address).client);
  const echoAll = async () => {
    for (const client of clients) expect((await client.echo(message)).equals(message)).toBe(true);
  };

  const lender = await serve({
    handlers: {
      async *bidi() {
        yield message;
      },
    },
  });
  using call = connect(lender.address).channel.openCall(Raw.methods.bidi, { borrowMessages: true });
  const borrowed = await call.read();
  const lent = { resident: residentKib(), allocated: allocatedKib() };

  await echoAll();
  expect(residentKib(pid)).toBeGreaterThan(clients.length * 2048);
  await eventually(() => {
    expect(residentKib(pid)).toBeLessThanOrEqual(clients.length * RINGS_KIB);
    expect(residentKib()).toBeLessThanOrEqual(clients.length * RINGS_KIB + lent.resident);
    expect(allocatedKib()).toBeLessThanOrEqual(clients.length * RINGS_KIB + lent.allocated);
  });
  expect(borrowed?.equals(message)).toBe(true);
  await echoAll();
  expect(residentKib(pid)).toBeGreaterThan(clients.length * 2048);
});

test('300 idle channels of one registry work, since addresses without pages are not charged', async () => {
  // These sizes are the defaults divided by 32, which are much quicker to map.
  const { address } = await serve({ shm: { ringBytes: 4096, areaBytes: MIB / 4 } });
  const registry = createRegistry([shmTransport({ maxMappedBytes: 128 * MIB })]);
  const channels = Array.from({ length: 300 }, () => createChannel(address, { registry }));
  onTestFinished(async () => void (await Promise.all(channels.map((channel) => channel.close()))));
  const replies = await Promise.all(channels.map((channel) => createClient(Raw, channel).echo(HELLO)));
  expect(replies).toEqual(channels.map(() => HELLO));
});

test('an area that would take more than half of maxMappedBytes stays empty, and its messages use the ring', async () => {
  const address = newAddress();
  const shm = { areaBytes: 2 * MIB, maxMappedBytes: 2 * MIB };
  const { pid } = await spawnPeer({ role: 'serve', address, shm });
  const message = randomBytes(MIB);
  expect((await connect(address, { shm }).client.echo(message)).equals(message)).toBe(true);
  expect(residentKib(pid)).toBeLessThanOrEqual(RINGS_KIB);
});
