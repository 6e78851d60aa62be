import { once } from 'node:events';
import { createServer as createNetServer } from 'node:net';
import { Code, insecure, StatusError, tls } from '@switchyard/core';
import { createDefaultRegistry } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { captureWarnings } from './support/clock.js';
import { dial, failure, freshAddress, hanging, manualResolver, retryConfig, serve } from './support/echo.js';

const TCP = 'tcp:127.0.0.1:0';

test.each(['clone', 'reference', 'serialize'])(
  'attempts that move between inproc: in %s mode and tcp: all see the messages as first sent',
  async (mode) => {
    const registry = createDefaultRegistry({ inproc: { mode } });
    for (const order of [
      [freshAddress(), TCP, freshAddress()],
      [TCP, freshAddress(), TCP],
    ]) {
      const resolver = manualResolver();
      const seen = [];
      async function up(notes, { peer }) {
        const texts = [];
        for await (const note of notes) {
          texts.push(`${note.text}:${note.payload}`);
          note.text = 'changed by a handler';
          note.payload.fill('h');
        }
        seen.push(`${peer.address.split(':')[0]} ${texts}`);
        if (seen.length === order.length) return {};
        resolver.push([servers[seen.length].address]);
        throw new StatusError(Code.UNAVAILABLE);
      }
      const servers = await Promise.all(order.map((address) => serve({ up }, { registry, address })));
      resolver.push([servers[0].address]);
      const { client } = dial('manual:x', { registry, resolvers: [resolver], serviceConfig: retryConfig() });
      function* requests() {
        const note = { text: 'a', payload: Buffer.from('1') };
        yield note;
        note.text = 'b';
        note.payload.write('2');
        yield note;
        note.payload.write('3');
      }
      await client.up(requests());
      expect(seen).toEqual(order.map((address) => `${address.split(':')[0]} a:1,b:2`));
    }
  },
);

test('a mixed channel uses TLS for tcp: alone, and sends a token only where it is private', async () => {
  const registry = createDefaultRegistry();
  const { ca, server } = makeCertificates();
  const unary = (_note, { metadata, peer }) => ({ text: `${peer.address.split(':')[0]} ${metadata.get('token')}` });
  const secure = await serve({ unary }, { registry, address: TCP, listen: { credentials: tls(server) } });
  const near = await serve({ unary });
  const options = { registry, callCredentials: { getMetadata: () => ({ token: 't' }) } };

  const credentials = { tcp: tls({ ca }) };
  const { client } = dial([near.address, secure.address], { ...options, credentials, balancer: 'round_robin' });
  const answers = new Set();
  while (answers.size < 2) answers.add((await client.unary({})).text);
  expect(answers).toEqual(new Set(['inproc t', 'tcp t']));

  const plain = await serve({ unary }, { registry, address: TCP });
  const careless = dial(plain.address, { ...options, credentials: insecure() }).client;
  expect((await failure(careless.unary({}))).code).toBe(Code.UNAUTHENTICATED);
});

test('pushback crosses the wire', async () => {
  const registry = createDefaultRegistry();
  const unary = () =>
    Promise.reject(new StatusError(Code.UNAVAILABLE, '', { trailers: { 'grpc-retry-pushback-ms': '-1' } }));
  const { address } = await serve({ unary }, { registry, address: TCP });
  const { client, events } = dial(address, { registry, serviceConfig: retryConfig(), observe: true });
  expect((await failure(client.unary({}))).code).toBe(Code.UNAVAILABLE);
  expect(events.filter(({ type }) => type === 'attempt-start')).toHaveLength(1);
});

test.each([freshAddress(), TCP, `shm:client-test-${process.pid}`])(
  'calls that start as connections are retired all run once (%#)',
  async (wanted) => {
    const registry = createDefaultRegistry();
    const handled = [];
    const unary = ({ n }) => ({ n: handled.push(n) });
    const { address } = await serve({ unary }, { registry, address: wanted, maxConnectionAgeMs: 10 });
    let retired = 0;
    const observers = [({ type }) => type === 'connection-shutdown' && retired++];
    const { client } = dial(address, { registry, observers });
    let made = 0;
    async function load() {
      while (retired < 5) await client.unary({ n: made++ });
    }
    await Promise.all(Array.from({ length: 8 }, load));
    expect(handled.sort((a, b) => a - b)).toEqual(Array.from({ length: made }, (_, n) => n));
  },
);

test("a server's complaint of too many pings slows the channel's keepalive", async () => {
  const warnings = captureWarnings();
  const registry = createDefaultRegistry();
  const { address } = await serve({ unary: hanging().handler }, { registry, address: TCP });
  const { client } = dial(address, { registry, keepalive: { intervalMs: 5 } });
  expect((await failure(client.unary({}))).message).toMatch(/^UNAVAILABLE.*too_many_pings/);
  expect(warnings).toEqual([expect.stringContaining('every 10 ms')]);
});

test('a tcp: server that greets each connection with SETTINGS and GOAWAY fails the call after two dials', async () => {
  const settingsAndGoAway = Buffer.from(`000000040000000000000008070000000000${'00'.repeat(8)}`, 'hex');
  let dials = 0;
  const server = createNetServer((socket) => {
    dials++;
    socket
      .on('error', () => {})
      .resume()
      .end(settingsAndGoAway);
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const options = { registry: createDefaultRegistry(), backoff: { initialMs: 60_000 } };
  const { client } = dial(`tcp:127.0.0.1:${server.address().port}`, options);
  await expect(client.unary({})).rejects.toThrow(/^UNAVAILABLE.*before they serve a call.*GOAWAY/);
  expect(dials).toBe(2);
});
