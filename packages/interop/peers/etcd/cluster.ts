import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { launch, makeFolder } from '../../test/support.js';
import { prepare } from '../tools.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

async function listening(onSocket) {
  const server = createServer(onSocket).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, host: `127.0.0.1:${server.address().port}` };
}

async function freeHosts(count) {
  const taken = await Promise.all(Array.from({ length: count }, () => listening()));
  for (const { server } of taken) server.close();
  return taken.map(({ host }) => host);
}

/** Debian's etcd. With `useTls`, it asks for client certificates too. */
export async function startEtcd(size, { useTls = false, flags = [] } = {}) {
  await prepare('etcd', ['--version']);
  const folder = await makeFolder();
  const free = await freeHosts(2 * size);
  const [hosts, peers] = [free.slice(0, size), free.slice(size).map((host) => `http://${host}`)];
  const urls = hosts.map((host) => `${useTls ? 'https' : 'http'}://${host}`);
  const running = new Map();
  const flagsOf = (i) => [
    `--name=m${i}`,
    `--data-dir=data/m${i}`,
    `--listen-client-urls=${urls[i]}`,
    `--advertise-client-urls=${urls[i]}`,
    `--listen-peer-urls=${peers[i]}`,
    `--initial-advertise-peer-urls=${peers[i]}`,
    `--initial-cluster=${peers.map((url, j) => `m${j}=${url}`)}`,
    ...(useTls ? ['--cert-file=server.pem', '--key-file=server.key', '--trusted-ca-file=ca.pem'] : []),
    ...flags,
  ];
  const tlsFlags = useTls ? ['--cacert=ca.pem', '--cert=server.pem', '--key=server.key'] : [];

  const etcd = {
    hosts,
    target: (service) => `etcd://${hosts}/${service}`,
    /** Runs etcdctl against the members that are up. */
    control(...args) {
      const endpoints = `--endpoints=${[...running.keys()].map((i) => urls[i])}`;
      return prepare('etcdctl', [endpoints, ...tlsFlags, ...args], { cwd: folder, env: { ETCDCTL_API: '3' } });
    },
    async get(prefix) {
      const { header, kvs = [] } = JSON.parse(await etcd.control('get', '--prefix', '-w', 'json', prefix));
      const text = (base64) => Buffer.from(base64, 'base64').toString();
      return { revision: header.revision, values: new Map(kvs.map(({ key, value }) => [text(key), text(value)])) };
    },
    keys: async (prefix) => [...(await etcd.get(prefix)).values.keys()],
    async leader() {
      const rows = (await etcd.control('endpoint', 'status')).split('\n').map((row) => row.split(', '));
      return urls.indexOf(rows.find((row) => row[4] === 'true')[0]);
    },
    /** Starts the members that are down. */
    async start() {
      for (const i of hosts.keys()) if (!running.has(i)) running.set(i, launch('etcd', flagsOf(i), { cwd: folder }));
      await eventually(() => etcd.control('endpoint', 'health'));
    },
    signal: (i, name) => running.get(i).child.kill(name),
    async kill(members = [...running.keys()]) {
      for (const i of members) etcd.signal(i, 'SIGKILL');
      await Promise.all(members.map((i) => running.get(i).finished));
      for (const i of members) running.delete(i);
    },
    wipe: () => rm(join(folder, 'data'), { recursive: true }),
    async remove() {
      await etcd.kill();
      await rm(folder, { recursive: true });
    },
  };
  await etcd.start().catch((error) => etcd.remove().then(() => Promise.reject(error)));
  return etcd;
}

/** A way to one member that the test can cut. */
export async function startRelay(to) {
  const sockets = new Set();
  let isCut = false;
  const { server, host } = await listening((near) => {
    if (isCut) return near.destroy();
    const far = connect(Number(to.split(':')[1]), '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  const setCut = (cut) => {
    isCut = cut;
    if (cut) for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    setCut(true);
    server.close();
  });
  return { host, cut: () => setCut(true), mend: () => setCut(false) };
}
