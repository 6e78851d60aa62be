import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { Code, createChannel, createClient } from '@switchyard/grpc';
import { Orders } from './generated/orders.js';
import { server } from './server.js';

await server.listen('inproc:orders');
after(() => server.close());

const orders = createClient(Orders, createChannel('inproc:orders'));
const metadata = { authorization: 'Bearer secret' };

test('finds an order', async () => {
  assert.deepEqual(await orders.get({ id: 7 }, { metadata }), { id: 7, item: 'green tea', quantity: 2 });
});

test('refuses a caller without a token', async () => {
  await assert.rejects(orders.get({ id: 7 }), { code: Code.UNAUTHENTICATED });
});
