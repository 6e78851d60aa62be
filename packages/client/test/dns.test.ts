import { lookup } from 'node:dns/promises';
import { hostname } from 'node:os';
import { dnsResolver } from '@switchyard/client';
import dns2 from 'dns2';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { advance, captureWarnings, useFakeClock } from './support/clock.js';
import { deferred, dial, failure } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

vi.mock('node:dns/promises', async (original) => {
  const real = await original();
  return { ...real, lookup: vi.fn(real.lookup) };
});

const { Packet } = dns2;
const NXDOMAIN = 3;

/** A real DNS server on loopback. `zone` maps "TYPE name" to values, and may be changed as it runs. */
async function serveDns(zone) {
  const queries = [];
  const server = dns2.createUDPServer((request, send) => {
    const [{ name, type }] = request.questions;
    const key = `${Object.keys(Packet.TYPE).find((word) => Packet.TYPE[word] === type)} ${name}`;
    queries.push([key, performance.now()]);
    const response = Packet.createResponseFromRequest(request);
    for (const value of zone[key] ?? []) {
      response.answers.push({ name, type, class: Packet.CLASS.IN, ttl: 0, address: value, data: value });
    }
    if (!Object.keys(zone).some((known) => known.endsWith(` ${name}`))) response.header.rcode = NXDOMAIN;
    send(response);
  });
  await server.listen(0, '127.0.0.1');
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { queries, target: `dns://127.0.0.1:${server.address().port}/orders.test:50051` };
}

async function resolving(zone, options) {
  const { queries, target } = await serveDns(zone);
  const network = scriptedNetwork({ onStream: (stream) => stream.reply() });
  return { queries, network, ...dial(target, { registry: network.registry, ...options }) };
}

function nextDial(network) {
  const dialled = deferred();
  network.onDial = (connection) => {
    connection.ready();
    dialled.resolve(connection.address);
  };
  return dialled;
}

const TXT = 'TXT _grpc_config.orders.test';
const withTxt = () => ({ resolvers: [dnsResolver({ serviceConfig: true })] });
const choice = (timeout, criteria) => ({ ...criteria, serviceConfig: { methodConfig: [{ name: [{}], timeout }] } });

test('each A and AAAA record is an endpoint that goes by the name, and TXT is not asked for', async () => {
  const zone = { 'A orders.test': ['127.0.0.1', '127.0.0.2'], 'AAAA orders.test': ['::1'] };
  const { network, client, queries } = await resolving(zone, { balancer: 'round_robin' });
  await client.unary({});
  expect(network.open()).toEqual(['tcp:[::1]:50051', 'tcp:127.0.0.1:50051', 'tcp:127.0.0.2:50051']);
  expect(network.connections.map(({ options }) => options.authority)).toEqual(Array(3).fill('orders.test:50051'));
  expect(queries.map(([key]) => key).sort()).toEqual(['A orders.test', 'AAAA orders.test']);
});

test('an unknown name fails calls, and is asked for again after a back-off', async () => {
  useFakeClock();
  const zone = {};
  const { client } = await resolving(zone);
  expect((await failure(client.unary({}))).message).toMatch(/^UNAVAILABLE.*DNS look-up of orders.test.*ENOTFOUND/);
  zone['A orders.test'] = ['127.0.0.1'];
  await advance(1000);
  await client.unary({}, { waitForReady: true });
});

test('a lost connection leads to one new look-up, no sooner than 30 s after the last', async () => {
  useFakeClock();
  const zone = { 'A orders.test': ['127.0.0.1'] };
  const { network, client, queries } = await resolving(zone, { balancer: 'round_robin' });
  await client.unary({});
  zone['A orders.test'] = ['127.0.0.2'];
  network.onDial = (connection) => connection.lose(DOWN);
  network.connections[0].lose(DOWN);
  await advance(29_999);
  const moved = nextDial(network);
  await advance(1);
  expect(await moved).toBe('tcp:127.0.0.2:50051');
  expect(queries.filter(([key]) => key.startsWith('A ')).map(([, time]) => time)).toEqual([0, 30_000]);
});

test('the first choice in the TXT record that fits this client is its service config', async () => {
  useFakeClock();
  const choices = [
    choice('1s', { clientLanguage: ['go'] }),
    choice('2s', { percentage: 0 }),
    choice('3s', { clientLanguage: ['Node'], clientHostname: [hostname()] }),
  ];
  const strings = `grpc_config=${JSON.stringify(choices)}`.match(/.{1,200}/g);
  const { network, client } = await resolving({ 'A orders.test': ['127.0.0.1'], [TXT]: ['v=1', strings] }, withTxt());
  await client.unary({});
  expect([strings.length, network.streams[0].head.timeoutMs]).toEqual([2, 3000]);
});

test('a missing TXT record is no fault, and a bad one is', async () => {
  const zone = { 'A orders.test': ['127.0.0.1'] };
  await (await resolving(zone, withTxt())).client.unary({});
  const bad = await resolving(
    { ...zone, [TXT]: [`grpc_config=${JSON.stringify([choice('1s', { os: 'x' })])}`] },
    withTxt(),
  );
  expect((await failure(bad.client.unary({}))).message).toMatch(/^UNAVAILABLE.*_grpc_config.orders.test.*"os"/);
});

test('a TXT record that goes bad does not hold back new addresses', async () => {
  useFakeClock();
  captureWarnings();
  const zone = { 'A orders.test': ['127.0.0.1'], [TXT]: [`grpc_config=${JSON.stringify([choice('1s')])}`] };
  const { network, client } = await resolving(zone, { ...withTxt(), balancer: 'round_robin' });
  await client.unary({});
  Object.assign(zone, { 'A orders.test': ['127.0.0.2'], [TXT]: ['grpc_config=[{'] });
  network.connections[0].receiveShutdown();
  await advance(29_999);
  const moved = nextDial(network);
  await advance(1);
  expect(await moved).toBe('tcp:127.0.0.2:50051');
  await client.unary({});
  expect(network.streams[1].head.timeoutMs).toBe(1000);
});

test("bare host:port uses the system's resolver", async () => {
  const network = scriptedNetwork();
  const { channel } = dial('localhost:50051', { registry: network.registry });
  await channel.waitForReady();
  expect(channel.target).toBe('dns:///localhost:50051');
  expect(network.open()).toEqual([expect.stringMatching(/^tcp:(127\.0\.0\.1|\[::1\]):50051$/)]);
});

describe('a name that is missing at first, and then has three records', () => {
  const RECORDS = ['127.0.0.1', '127.0.0.2', '127.0.0.3'];

  function headless(nameLookup) {
    useFakeClock();
    const missing = Object.assign(new Error('getaddrinfo ENOTFOUND'), { syscall: 'getaddrinfo' });
    lookup.mockRejectedValueOnce(missing).mockRejectedValueOnce(missing);
    lookup.mockResolvedValueOnce(RECORDS.map((address) => ({ address })));
    const network = scriptedNetwork({ onStream: (stream) => stream.reply() });
    network.registry.get('tcp').nameLookup = nameLookup;
    return { network, ...dial('orders.test:1', { registry: network.registry, balancer: 'round_robin' }) };
  }

  test('is reported as a failed look-up, and then spreads calls evenly', async () => {
    const { network, client } = headless(() => 'required');
    expect((await failure(client.unary({}))).message).toMatch(/^UNAVAILABLE.*DNS look-up of orders.test.*ENOTFOUND$/);
    await advance(2600);
    for (let i = 0; i < 30; i++) await client.unary({});
    const callsTo = (connection) => network.streams.filter((stream) => stream.connection === connection).length;
    expect(network.connections.map(callsTo)).toEqual([10, 10, 10]);
  });

  test('meanwhile goes as it is to a transport that may know it', async () => {
    const { network, client } = headless(undefined);
    await client.unary({});
    await advance(2599);
    expect(network.open()).toEqual(['tcp:orders.test:1']);
    await advance(1);
    expect(network.open()).toEqual(RECORDS.map((ip) => `tcp:${ip}:1`));
  });
});
