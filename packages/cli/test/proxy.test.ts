import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import * as grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { Code, createChannel, createClient, createServer, jsonCodec, type Metadata } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { fileWith, start, succeeds, switchyard } from './support/session.js';
import { Orders, SHOP_PROTO, startShop } from './support/shop.js';

const BACK = process.platform === 'linux' ? 'shm' : 'inproc';

async function startProxy(target: string, ...flags: string[]) {
  const session = start('proxy', 'tcp:127.0.0.1:0', target, ...flags);
  const stop = () => {
    session.host.emit('SIGTERM');
    return session.result;
  };
  onTestFinished(async () => void (await stop()));
  const [address] = (await session.shown('\n')).split(' ');
  const channel = createChannel(address);
  onTestFinished(() => channel.close());
  return { address, channel, client: createClient(Orders, channel), stop };
}

async function startBoth(...flags: string[]) {
  const shop = await startShop({ address: `${BACK}:${randomUUID()}` });
  return { shop, ...(await startProxy(shop.address, ...flags)) };
}

test(`lets a grpc-js client reach a ${BACK}: server`, async () => {
  const { address } = await startBoth();
  const Client = grpc.makeGenericClientConstructor(loadSync(SHOP_PROTO)['shop.Orders'] as never, 'Orders');
  const client = new Client(address.replace('tcp:', ''), grpc.credentials.createInsecure());
  onTestFinished(() => client.close());
  const text = 'x'.repeat(1_000_000);
  expect(await client.chat().end({ text }).toArray()).toEqual([{ text }]);
});

test('passes on all four shapes, and reflection', async () => {
  const { address } = await startBoth();
  const call = (method: string, data: string) => switchyard('call', address, `shop.Orders/${method}`, '-d', data);
  expect(await call('Get', '{"n":1}')).toEqual(succeeds('{"n":1}\n'));
  expect(await call('Count', '{"n":2}')).toEqual(succeeds('{"n":1}\n{"n":2}\n'));
  expect(await call('Join', '{"text":"a"}{"text":"b"}')).toEqual(succeeds('{"text":"ab"}\n'));
  expect(await call('Chat', '{"n":1}{"n":2}')).toEqual(succeeds('{"n":1}\n{"n":2}\n'));
});

test.each(['fine', 'fail'])(
  'passes on metadata once each way, and the deadline, for a call that is to %s',
  async (text) => {
    const { shop, client } = await startBoth('-H', 'x-via: proxy');
    const received: Metadata[] = [];
    const keep = (metadata: Metadata) => void received.push(metadata);
    const metadata = { 'x-id': ['a', 'b'], 'x-via': 'forged' };
    const outcome = client.get({ text }, { metadata, timeoutMs: 50_000, onHeaders: keep, onTrailers: keep });
    if (text === 'fine') await outcome;
    else await expect(outcome).rejects.toMatchObject({ code: Code.NOT_FOUND, statusMessage: text, details: [{}, {}] });
    expect(received.flatMap((each) => each.getAll('x-shop'))).toEqual(['open']);
    expect(received.flatMap((each) => each.getAll('x-receipt-bin'))).toEqual([Buffer.of(1, 2)]);
    const [{ metadata: seen, deadline }] = shop.calls;
    expect([seen.getAll('x-id'), seen.getAll('x-via')]).toEqual([['a', 'b'], ['proxy']]);
    expect(deadline).toBeInstanceOf(Date);
  },
);

test('passes a single request on to web:, and refuses a second', async () => {
  const { client } = await startProxy((await startShop({ address: 'web:http://127.0.0.1:0' })).address);
  expect(await client.get({ n: 1 })).toMatchObject({ n: 1 });
  const counted = [];
  for await (const { n } of client.count({ n: 2 })) counted.push(n);
  expect(counted).toEqual([1, 2]);
  await expect(client.join([{}, {}])).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
});

test('passes on a cancellation', async () => {
  const { shop, channel } = await startBoth();
  const call = channel.openCall(Orders.methods.chat);
  await call.write({});
  await call.read();
  const aborted = once(shop.calls[0].signal, 'abort');
  call.cancel();
  expect(await aborted).toHaveLength(1);
});

test('keeps the content type of other codecs, and outlives a server that is not there yet', async () => {
  const codec = jsonCodec();
  const echo = {
    path: '/j.J/Echo',
    requestStream: false,
    responseStream: false,
    requestCodec: codec,
    responseCodec: codec,
  };
  const service = { name: 'j.J', methods: { echo } };
  await using server = createServer();
  server.addService(service, { echo: (message) => message });
  const { address } = await server.listen('tcp:127.0.0.1:0');
  expect(await createClient(service, (await startProxy(address)).channel).echo([1])).toEqual([1]);

  const { client } = await startProxy('inproc:late');
  await expect(client.get({})).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  await startShop({ address: 'inproc:late' });
  await expect.poll(() => client.get({ n: 1 }), { timeout: 50_000 }).toMatchObject({ n: 1 });
});

test('lets an open call finish after SIGTERM', async () => {
  const { channel, stop } = await startBoth('--grace', '1m');
  const call = channel.openCall(Orders.methods.chat);
  await call.write({ n: 1 });
  await call.read();
  const stopped = stop();
  await call.write({ n: 2 });
  expect(await call.read()).toMatchObject({ n: 2 });
  call.halfClose();
  expect(await call.read()).toBeUndefined();
  expect(await stopped).toMatchObject({ code: 0, stderr: '' });
});

test('serves TLS, and reports an address that is taken', async () => {
  const { ca, server } = makeCertificates();
  const { address } = await startBoth('--listen-cert', fileWith(server.cert), '--listen-key', fileWith(server.key));
  expect(await switchyard('health', address, '--ca', fileWith(ca))).toEqual(succeeds('SERVING\n'));
  expect(await switchyard('proxy', address, 'inproc:x')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('in use'),
  });
});
