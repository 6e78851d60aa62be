import { setTimeout as sleep } from 'node:timers/promises';
import { Code, createDefaultRegistry, createServer, type ServerInterceptor, StatusError } from '@switchyard/grpc';
import { type Order, Orders } from './generated/orders.js';

const orders = new Map<number, Order>([[7, { id: 7, item: 'green tea', quantity: 2 }]]);

const authenticate: ServerInterceptor = ({ metadata }, next) => {
  if (metadata.get('authorization') !== 'Bearer secret') throw new StatusError(Code.UNAUTHENTICATED, 'send a token');
  return next();
};

const registry = createDefaultRegistry({ web: { allowedOrigins: ['http://127.0.0.1:8000'] } });
export const server = createServer({ registry, interceptors: [authenticate] });

server.addService(Orders, {
  get({ id }) {
    const order = orders.get(id);
    if (order === undefined) throw new StatusError(Code.NOT_FOUND, `there is no order ${id}`);
    return order;
  },
  async *track({ id }, { signal }) {
    if (!orders.has(id)) throw new StatusError(Code.NOT_FOUND, `there is no order ${id}`);
    for (const stage of ['packed', 'shipped', 'delivered']) {
      await sleep(300, undefined, { signal });
      yield { stage };
    }
  },
});

for (const address of process.argv.slice(2)) {
  const listener = await server.listen(address);
  console.log(`listening on ${listener.address}`);
}
// Lets the open calls finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.shutdown());
