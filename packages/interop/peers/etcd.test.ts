import { writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import {
  Code,
  createChannel,
  createClient,
  createDefaultRegistry,
  createServer,
  insecure,
  tls,
} from '@switchyard/grpc';
import { announce, etcdResolver } from '@switchyard/grpc/etcd';
import { compile, furnish, manualPages, outputOf, samplesOf, startProgram } from '@switchyard/tooling';
import { afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { certificates, launchServer, makeFolder, portOf } from '../test/support.js';
import { eventually, startEtcd, startRelay } from './etcd/cluster.js';
import { Who, whoIs } from './etcd/who.js';

const retryPolicy = {
  maxAttempts: 5,
  initialBackoff: '0.02s',
  maxBackoff: '0.2s',
  backoffMultiplier: 2,
  retryableStatusCodes: ['UNAVAILABLE'],
};

let warnings: string[];
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((warning) => warnings.push(String(warning)));
});
afterEach(() => vi.restoreAllMocks());

async function serve(name, ...addresses) {
  const server = createServer();
  onTestFinished(() => server.close());
  server.addService(Who, whoIs(name));
  const listeners = await Promise.all([...addresses, 'tcp:127.0.0.1:0'].map((address) => server.listen(address)));
  return listeners.map(({ address }) => address);
}

async function enlist(target, addresses, options) {
  const registration = await announce(target, await addresses, { ttlMs: 3000, ...options });
  onTestFinished(() => registration.close());
  return registration;
}

function dial(target, { etcd, ...options } = {}) {
  const serviceConfig = { methodConfig: [{ name: [{}], retryPolicy }] };
  const resolvers = [etcdResolver(etcd)];
  const channel = createChannel(target, { resolvers, balancer: 'round_robin', serviceConfig, ...options });
  onTestFinished(() => channel.close());
  const ask = () => createClient(Who, channel).ask({});
  const answers = (count) => Promise.all(Array.from({ length: count }, ask));
  const reaches = (...expected) =>
    eventually(async () => expect([...new Set(await answers(12))].sort()).toEqual(expected));
  return { channel, ask, answers, reaches };
}

/** Calls without a break. The result stops that, and gives the errors. */
function keepCalling({ ask }) {
  const errors = [];
  let isCalling = true;
  const calling = (async () => {
    while (isCalling) await Promise.all([ask().catch((error) => errors.push(error.message)), setTimeout(2)]);
  })();
  const stop = async () => {
    isCalling = false;
    await calling;
    return errors;
  };
  onTestFinished(stop);
  return stop;
}

describe('with three members', () => {
  let etcd: Awaited<ReturnType<typeof startEtcd>>;
  beforeAll(async () => {
    etcd = await startEtcd(3);
    return etcd.remove;
  });

  test('a server that is killed fails no call, and its key goes with its lease', async () => {
    const program = await compile(new URL('./etcd/server.ts', import.meta.url));
    const doomed = await launchServer(process.execPath, [program, etcd.target('killed'), 'doomed']);
    onTestFinished(doomed.close);
    const { key } = await enlist(etcd.target('killed'), serve('spared'));
    const client = dial(etcd.target('killed'));
    await client.reaches('doomed shm', 'spared tcp');
    const stop = keepCalling(client);
    const lease = /"Lease" : (\d+)/.exec(await etcd.control('get', '-w', 'fields', doomed.address))[1];
    await doomed.close();
    expect(await etcd.control('lease', 'timetolive', BigInt(lease).toString(16))).toMatch(/TTL\(3s\)|expired/);
    await eventually(async () => expect(await etcd.keys('killed/')).toEqual([key]));
    await client.reaches('spared tcp');
    expect(await stop()).toEqual([]);
  });

  test('no call fails, and no change is missed, as the leader is killed and then all of etcd', async () => {
    const target = etcd.target('outage');
    const first = await enlist(target, serve('a'));
    const client = dial(target);
    const sleeper = dial(target, { idleTimeoutMs: 50 });
    await Promise.all([client.reaches('a tcp'), sleeper.reaches('a tcp')]);
    const stop = keepCalling(client);

    await etcd.kill([await etcd.leader()]);
    await enlist(target, serve('b'));
    await client.reaches('a tcp', 'b tcp');

    await etcd.kill();
    await eventually(() => expect(warnings.join()).toMatch(/Keeping the last known servers under outage/));
    await client.reaches('a tcp', 'b tcp');
    await eventually(() => expect(sleeper.channel.state).toBe('IDLE'));
    expect(await sleeper.ask()).toMatch(/tcp/);
    await expect(dial(target).ask()).rejects.toThrow(/^UNAVAILABLE.*etcd failed at/);

    await etcd.start();
    await enlist(target, serve('c'));
    await first.close();
    expect(await etcd.keys('outage/')).not.toContain(first.key);
    await client.reaches('b tcp', 'c tcp');
    expect(await stop()).toEqual([]);
  });

  test('a member that hangs is passed over', async () => {
    const follower = ((await etcd.leader()) + 1) % 3;
    etcd.signal(follower, 'SIGSTOP');
    onTestFinished(() => void etcd.signal(follower, 'SIGCONT'));
    vi.spyOn(Math, 'random').mockReturnValue((follower + 0.5) / 3);
    await enlist(etcd.target('hang'), serve('a'));
    expect(await dial(etcd.target('hang')).ask()).toBe('a tcp');
  });

  test('what changed while a client was cut off is found, though etcd has compacted it away', async () => {
    const relay = await startRelay(etcd.hosts[0]);
    const leaving = await enlist(etcd.target('compact'), serve('a'));
    const client = dial(`etcd://${relay.host}/compact`);
    await client.reaches('a tcp');
    const stop = keepCalling(client);
    relay.cut();
    await enlist(etcd.target('compact'), serve('b'));
    await leaving.close();
    await etcd.control('put', 'other', 'x');
    await etcd.control('compact', '--physical', String((await etcd.get('other')).revision));
    await client.reaches('a tcp');
    relay.mend();
    await client.reaches('b tcp');
    await enlist(etcd.target('compact'), serve('c'));
    await client.reaches('b tcp', 'c tcp');
    expect(await stop()).toEqual([]);
  });

  test('a record whose lease is lost is written again', async () => {
    const { key } = await enlist(etcd.target('lease'), serve('a'));
    const leaseOf = async () => /"Lease" : (\d+)/.exec(await etcd.control('get', '-w', 'fields', key))[1];
    const lost = await leaseOf();
    await etcd.control('lease', 'revoke', BigInt(lost).toString(16));
    await eventually(async () => expect(await leaseOf()).not.toBe(lost));
  });

  test('a record that is deleted is written again', async () => {
    const { key } = await enlist(etcd.target('deleted'), serve('a'));
    expect((await etcd.control('del', key)).trim()).toBe('1');
    await eventually(async () => expect(await etcd.keys('deleted/')).toEqual([key]));
  });

  test.each([
    ['machine', (text) => text.replace(/(machine\W+)\w+/, '$1elsewhere')],
    ['container', (text) => text.replace(/network:[\w-]+/, `network:${crypto.randomUUID()}`)],
  ])('a neighbour is reached over shm:, and its namesake on another %s over tcp:', async (service, displace) => {
    const shm = `shm:fleet-${process.pid}-${service}`;
    const [, nearTcp] = await serve('near', shm);
    const [farTcp] = await serve('far');
    const named = (address) => `tcp:host.test:${portOf(address)}`;
    await enlist(etcd.target(service), [named(nearTcp), shm]);
    const { key } = await enlist(etcd.target(service), [shm, named(farTcp)]);
    await etcd.control('put', key, displace((await etcd.get(key)).values.get(key)));
    const registry = createDefaultRegistry({ http2: { proxy: false, dial: (at) => connect(portOf(at), '127.0.0.1') } });
    await dial(etcd.target(service), { registry, credentials: { tcp: insecure() } }).reaches('far tcp', 'near shm');
  });

  test("Go's records are used beside ours, by weight, and a malformed one is skipped", async () => {
    const [address] = await serve('go');
    await etcd.control('put', 'mixed/go', JSON.stringify({ Op: 0, Addr: address.slice(4), Metadata: null }));
    await etcd.control('put', 'mixed/bad', '{');
    await etcd.control('put', 'mixed-up/other', '{');
    await enlist(etcd.target('mixed'), serve('ours'), { weight: 3 });
    const client = dial(etcd.target('mixed'), { balancer: 'weighted_round_robin' });
    await client.reaches('go tcp', 'ours tcp');
    expect((await client.answers(40)).filter((answer) => answer === 'go tcp')).toHaveLength(10);
    expect(warnings).toEqual([expect.stringContaining('Skipping the record mixed/bad')]);
  });

  test("the manual's example runs, and its process ends with its watch still open", async () => {
    const samples = samplesOf(manualPages().find(({ path }) => path === 'docs/etcd.md'));
    const folder = await makeFolder();
    await furnish(folder);
    const [server, client] = await Promise.all(
      samples.map(async ({ code }, index) => {
        const file = join(folder, `example-${index}.ts`);
        await writeFile(file, code.replaceAll('127.0.0.1:2379', etcd.hosts.join()));
        return compile(pathToFileURL(file));
      }),
    );
    const running = await startProgram(server, folder);
    const output = await outputOf(process.execPath, [client], folder).finally(() => running.stop('SIGTERM'));
    expect(output).toBe('shm:orders\n');
    expect(await etcd.keys('orders/')).toEqual([]);
  });
});

test('an etcd that has lost its data fails no call while the servers announce themselves again', async () => {
  const etcd = await startEtcd(1);
  onTestFinished(etcd.remove);
  const relay = await startRelay(etcd.hosts[0]);
  for (const value of ['1', '2', '3']) await etcd.control('put', 'other', value);
  const { key } = await enlist(`etcd://${relay.host}/orders`, serve('a'));
  const client = dial(etcd.target('orders'));
  await client.reaches('a tcp');
  const stop = keepCalling(client);
  relay.cut();
  await etcd.kill();
  await etcd.wipe();
  await etcd.start();
  await enlist(etcd.target('orders'), serve('b'));
  await client.reaches('a tcp', 'b tcp');
  relay.mend();
  await eventually(async () => expect(await etcd.keys('orders/')).toContain(key));
  expect(await stop()).toEqual([]);
});

test('a login that may only write keeps its record, and one that is missing is asked for', async () => {
  const etcd = await startEtcd(1, { flags: ['--bcrypt-cost=4'] });
  onTestFinished(etcd.remove);
  for (const command of [
    'user add root:root',
    'user grant-role root root',
    'user add ann:secret',
    'role add orders',
    'role grant-permission orders --prefix write orders/',
    'user grant-role ann orders',
    'auth enable',
  ]) {
    await etcd.control(...command.split(' '));
  }
  const { key } = await enlist(etcd.target('orders'), serve('a'), { login: { user: 'ann', password: 'secret' } });
  const renewals = async () => {
    const metrics = await (await fetch(`http://${etcd.hosts[0]}/metrics`)).text();
    return Number(/^etcd_debugging_lease_renewed_total (\d+)/m.exec(metrics)[1]);
  };
  await eventually(async () => expect(await renewals()).toBeGreaterThan(2));
  expect(await etcd.control('--user=root:root', 'get', key)).toContain(key);
  expect(warnings.join()).not.toContain('permission denied');
  await expect(dial(etcd.target('orders')).ask()).rejects.toThrow(/^UNAUTHENTICATED.*give the option login/);
});

test('mutual TLS and a login are used, from before etcd asks for one', async () => {
  const etcd = await startEtcd(1, { useTls: true, flags: ['--client-cert-auth', '--bcrypt-cost=4'] });
  onTestFinished(etcd.remove);
  const credentials = tls({ ca: certificates.ca, ...certificates.client });
  const options = { credentials, login: { user: 'ann', password: 'secret' } };
  const early = await enlist(etcd.target('orders'), serve('early'), options);
  for (const command of [
    'user add root:root',
    'user grant-role root root',
    'user add ann:secret',
    'role add orders',
    'role grant-permission orders --prefix readwrite orders/',
    'user grant-role ann orders',
    'auth enable',
  ]) {
    await etcd.control(...command.split(' '));
  }
  const later = await enlist(etcd.target('orders'), serve('later'), options);
  const client = dial(etcd.target('orders'), { etcd: options });
  await client.reaches('early tcp', 'later tcp');
  await early.close();
  await client.reaches('later tcp');
  expect(warnings).toEqual([]);

  const attempt = (service, changes) => announce(etcd.target(service), ['inproc:a'], { ...options, ...changes });
  const login = { user: 'ann', password: 'wrong' };
  await expect(attempt('orders', { login })).rejects.toThrow(/^UNAUTHENTICATED.*invalid user ID/);
  await expect(dial(etcd.target('orders'), { etcd: { credentials, login } }).ask()).rejects.toThrow(/^UNAUTHENTICATED/);
  await expect(attempt('payments')).rejects.toMatchObject({ code: Code.PERMISSION_DENIED });
  await expect(attempt('orders', { credentials: tls() })).rejects.toThrow('certificate');
  await expect(dial(etcd.target('payments'), { etcd: options }).ask()).rejects.toThrow('permission denied');
  await later.close();
  await eventually(() => expect(client.ask()).rejects.toThrow('has no address'));
});
