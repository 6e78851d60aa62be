import { Code, createChannel, createClient, StatusError } from '@switchyard/grpc';
import { Orders } from './generated/orders.js';

const channel = createChannel(process.argv[2], {
  callCredentials: {
    getMetadata: () => ({ authorization: 'Bearer secret' }),
    // Allows a token on TCP without TLS. Take this line out once you have TLS.
    minSecurityLevel: 'none',
  },
});
const orders = createClient(Orders, channel);

const order = await orders.get({ id: 7 }, { timeoutMs: 5000 });
console.log(`${order.quantity} x ${order.item}`);

try {
  await orders.get({ id: 8 });
} catch (error) {
  if (error instanceof StatusError && error.code === Code.NOT_FOUND) console.log(error.message);
  else throw error;
}

for await (const { stage } of orders.track({ id: 7 })) console.log(stage);
