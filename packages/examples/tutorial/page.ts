import { createChannel, createClient } from '@switchyard/grpc/web';
import { Orders } from './generated/orders.js';

const orders = createClient(Orders, createChannel('web:http://127.0.0.1:8080'));
const metadata = { authorization: 'Bearer secret' };

function show(text: string): void {
  document.body.appendChild(document.createElement('p')).textContent = text;
}

try {
  const order = await orders.get({ id: 7 }, { metadata });
  show(`${order.quantity} x ${order.item}`);
  for await (const { stage } of orders.track({ id: 7 }, { metadata })) show(stage);
} catch (error) {
  show(String(error));
}
