import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createChannel } from '@switchyard/client';
import { announce, etcdResolver } from '@switchyard/etcd';
import { createRegistry } from '@switchyard/registry';
import { tcpTransport } from '@switchyard/transport-http2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { announceable, fastestFirst, scopeOf } from '../src/addresses.js';
import { leadsToServer, machineId, Prover } from '../src/proofs.js';

const registry = createRegistry([tcpTransport()]);

async function listening(where, onSocket) {
  const server = createServer(onSocket).listen(where);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return server;
}

/** An etcd that hangs up on everyone. */
async function rudeMember() {
  const server = await listening({ host: '127.0.0.1', port: 0 }, (socket) => socket.destroy());
  return `127.0.0.1:${server.address().port}`;
}

test.each([
  ['10.0.0.5:80', 'tcp:10.0.0.5:80', 'anywhere'],
  ['TCP:orders.example:80', 'tcp:orders.example:80', 'anywhere'],
  ['localhost:80', 'tcp:localhost:80', 'network'],
  ['tcp:[::ffff:127.0.0.2]:80', 'tcp:[::ffff:127.0.0.2]:80', 'network'],
  ['ws://[::1]:80/orders', 'ws://[::1]:80/orders', 'network'],
  ['shm:1', 'shm:1', 'network'],
  ['unix-abstract:a', 'unix-abstract:a', 'network'],
  ['shm:/run/a.sock', 'shm:/run/a.sock', 'file'],
  ['unix:///run/a.sock', 'unix:/run/a.sock', 'file'],
  ['unix:a.sock', `unix:${resolve('a.sock')}`, 'file'],
  ['inproc:a', 'inproc:a', 'thread'],
  ['queue:orders', 'queue:orders', 'anywhere'],
])('%s is announced as %s, for the scope %s', (text, address, scope) => {
  expect([announceable(text, undefined), scopeOf(address)]).toEqual([address, scope]);
});

test.each(['dns:///orders.test:80', 'ipv4:10.0.0.5:80', 'etcd://etcd.test/orders'])('%s is no address', (text) => {
  expect(() => announceable(text, undefined)).toThrow("a channel's target");
});

test('a password in a target is left out of the error', () => {
  const create = () => createChannel('etcd://ann:secret@etcd.test/orders', { registry, resolvers: [etcdResolver()] });
  expect(create).toThrow('Invalid target "etcd://***@etcd.test/orders": give the user');
});

test('addresses are tried fastest first', () => {
  const fastest = ['inproc:a', 'shm:a', 'unix:/a', 'ws://b:1', 'tcp:a:1'];
  expect(fastestFirst([...fastest.slice(3), ...fastest.slice(0, 3).reverse()])).toEqual(fastest);
});

describe('a local address leads to its server', () => {
  test.runIf(process.platform === 'linux')('by name only on its machine, and while its witness is there', async () => {
    const prover = new Prover();
    const route = await prover.routeTo('shm:orders');
    expect(await leadsToServer(route, machineId())).toBe(true);
    expect(await leadsToServer(route, 'another machine')).toBe(false);
    expect(await leadsToServer({ address: route.address }, machineId())).toBe(false);
    prover.close();
    expect(await leadsToServer(route, machineId())).toBe(false);
  });

  test.runIf(process.platform === 'linux')("is known by a witness whose name is version 1's", async () => {
    const id = crypto.randomUUID();
    await listening(`\0switchyard-witness/${id}`.padEnd(108, '\0'), (socket) => socket.destroy());
    expect(await leadsToServer({ address: 'shm:a', proof: `network:${id}` }, machineId())).toBe(true);
  });

  test('by path only while that is the same file', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'switchyard-etcd-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, 'a.sock');
    await expect(new Prover().routeTo(`unix:${path}`)).rejects.toThrow('before a server listens there');
    await listening(path);
    const route = await new Prover().routeTo(`unix:${path}`);
    expect(await leadsToServer(route, machineId())).toBe(true);
    await rm(path);
    expect(await leadsToServer(route, machineId())).toBe(false);
    await listening(path);
    expect(await leadsToServer(route, machineId())).toBe(false);
  });

  test('in process only in its thread', async () => {
    const route = await new Prover().routeTo('inproc:orders');
    expect(await leadsToServer(route, machineId())).toBe(true);
    expect(await leadsToServer({ ...route, proof: `thread:${crypto.randomUUID()}` }, machineId())).toBe(false);
  });
});

test.each([
  [['tcp:0.0.0.0:80'], {}, /wildcard.*this machine's own IP address/],
  [['[0:0::0]:80'], {}, /wildcard/],
  [['web:http://0.0.0.0:80/'], {}, /wildcard/],
  [['tcp:10.0.0.5:0'], {}, /port 0/],
  [['tcp:80'], {}, /write it as type:endpoint/],
  [['orders'], {}, /write it as type:endpoint/],
  [[{ address: 'shm:a' }], {}, /each listener's address/],
  [[], {}, /one or more addresses/],
  [['shm:a'], { ttlMs: 10 }, /ttlMs/],
  [['shm:a'], { weight: 0 }, /weight/],
  [['shm:a'], { ttl: 10 }, /"ttl"/],
  [['shm:a'], { attributes: { big: 'x'.repeat(70_000) } }, /at most/],
])('announce refuses bad input: %#', async (addresses, options, problem) => {
  await expect(announce(`etcd://${await rudeMember()}/orders`, addresses, options)).rejects.toThrow(problem);
});

test.each([
  ['etcd:///orders', /write etcd:\/\/host:2379\/service/],
  ['etcd://127.0.0.1:2379', /name of a service/],
  ['etcd://127.0.0.1:2379,/orders', /no member's host and port/],
  ['etcd://ann@127.0.0.1/orders', /option login/],
])('%s is refused', async (target, problem) => {
  expect(() => createChannel(target, { registry, resolvers: [etcdResolver()] })).toThrow(problem);
  await expect(announce(target, ['shm:a'])).rejects.toThrow(problem);
});

test('where etcd does not answer, announce names each member', async () => {
  const members = [await rudeMember(), await rudeMember()];
  const error = await announce(`etcd://${members}/orders`, ['shm:a']).catch((thrown) => thrown);
  expect(error.message).toMatch(/^UNAVAILABLE: etcd failed at /);
  for (const member of members) expect(error.message).toContain(member);
});
