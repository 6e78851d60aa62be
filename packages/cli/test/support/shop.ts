import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import {
  Code,
  type Credentials,
  createServer,
  type HandlerContext,
  loadProto,
  parseProto,
  StatusError,
} from '@switchyard/grpc';
import { addHealth, addReflection } from '@switchyard/services';
import { onTestFinished } from 'vitest';

export const SHOP_PROTO = fileURLToPath(new URL('shop.proto', import.meta.url));

interface Order {
  text: string;
  n: number;
}

export const Orders = (await loadProto(SHOP_PROTO)).service<{
  get(order: Order): Order;
  count(order: Order): AsyncIterable<Order>;
  join(orders: AsyncIterable<Order>): Order;
  chat(orders: AsyncIterable<Order>): AsyncIterable<Order>;
}>('shop.Orders');

/** A file that shop.proto does not import, so that its type is met only inside an Any. */
const gifts = parseProto('syntax = "proto3"; package gift; message Card { string to = 1; } service Gifts {}');

const DETAILS = [
  { typeUrl: 'type.googleapis.com/gift.Card', value: gifts.message('gift.Card').encode({ to: 'you' }) },
  { typeUrl: 'type.googleapis.com/no.Such', value: Buffer.of(8, 1) },
];

interface ShopOptions {
  readonly address?: string;
  readonly credentials?: Credentials;
  readonly standardServices?: boolean;
}

/** Serves shop.Orders until the test ends. An order's text can ask for a failure or for no reply. */
export async function startShop({ address, credentials, standardServices = true }: ShopOptions = {}) {
  const calls: HandlerContext[] = [];
  const server = createServer();
  onTestFinished(() => server.close());
  server.addService(Orders, {
    async get(order, context) {
      calls.push(context);
      context.headers.set('x-shop', 'open');
      context.trailers.set('x-receipt-bin', Buffer.of(1, 2));
      if (order.text === 'wait') await once(context.signal, 'abort');
      if (order.text === 'flaky' && calls.length % 2 === 0) throw new StatusError(Code.ABORTED, 'try again');
      if (order.text.startsWith('fail')) throw new StatusError(Code.NOT_FOUND, order.text, { details: DETAILS });
      return order;
    },
    *count({ n, text }) {
      for (let i = 1; i <= n; i++) yield { n: i };
      if (text === 'fail') throw new StatusError(Code.DATA_LOSS, 'lost count');
    },
    async join(orders, context) {
      calls.push(context);
      let text = '';
      for await (const order of orders) text += order.text;
      return { text };
    },
    async *chat(orders, context) {
      calls.push(context);
      for await (const order of orders) {
        if (order.text === 'bye') return;
        yield order;
      }
    },
  });
  server.addService(gifts.service('gift.Gifts'), {});
  if (standardServices) addReflection(server);
  const health = standardServices ? addHealth(server) : undefined;
  const listener = await server.listen(address ?? `inproc:${randomUUID()}`, { credentials });
  return { address: listener.address, server, health, calls };
}
