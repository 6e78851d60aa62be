import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { afterAll, expect, test } from 'vitest';
import { succeeds, switchyard } from './support/session.js';
import { SHOP_PROTO } from './support/shop.js';

const definition = loadSync(SHOP_PROTO, { longs: String });
const server = new grpc.Server();
server.addService(definition['shop.Orders'] as grpc.ServiceDefinition, {
  get: (call, reply) => reply(null, call.request),
  chat: (call) => call.pipe(call),
});
new ReflectionService(definition).addToServer(server);
const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', grpc.ServerCredentials.createInsecure());
const address = `127.0.0.1:${port}`;

afterAll(() => server.forceShutdown());

test('lists and describes a grpc-js server that uses @grpc/reflection', async () => {
  expect(await switchyard('list', address)).toEqual(succeeds('shop.Orders\n'));
  expect((await switchyard('describe', address, 'shop.Order')).stdout).toContain('  map<string, int32> items = 7;\n');
  expect(await switchyard('describe', address, 'shop.Nope')).toMatchObject({ code: 2 });
});

test('calls it, with maps, enums and well-known types', async () => {
  const order = JSON.stringify({
    orderId: '9007199254740993',
    state: 'PAID',
    placedAt: '2020-01-02T03:04:05Z',
    items: { tea: 2 },
    extra: { n: 1, '@type': 'type.googleapis.com/shop.Order' },
  });
  expect(await switchyard('call', address, 'shop.Orders/Get', '-d', order)).toEqual(succeeds(`${order}\n`));
  expect(await switchyard('call', address, 'shop.Orders/Chat', '-d', '{"n":1} {"n":2}')).toEqual(
    succeeds('{"n":1}\n{"n":2}\n'),
  );
});
