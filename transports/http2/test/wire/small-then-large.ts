import { createChannel, createClient, createServer } from '@switchyard/grpc';
import { Raw } from './service.js';

const SMALL = Buffer.from('hello');
const LARGE = Buffer.alloc(1 << 20, 'switchyard');
const counts = { small: 0, large: 0, connections: 0 };

const server = createServer({ observers: [({ type }) => type === 'connection-open' && counts.connections++] });
server.addService(Raw, { unary: (body) => (body.length === 0 ? LARGE : body) });
const client = createClient(Raw, createChannel((await server.listen('tcp:127.0.0.1:0')).address));

async function callSmall() {
  for (let i = 0; i < 200; i++) if ((await client.unary(SMALL)).equals(SMALL)) counts.small++;
}

async function callLarge() {
  if ((await client.unary(Buffer.alloc(0))).equals(LARGE)) counts.large++;
}

await Promise.all(Array.from({ length: 500 }, callSmall));
await Promise.all(Array.from({ length: 64 }, callLarge));
console.log(JSON.stringify(counts));
await server.shutdown();
