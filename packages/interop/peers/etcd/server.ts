// A server that announces itself, and answers with its name and the transport that a call took.
import { createServer } from '@switchyard/grpc';
import { announce } from '@switchyard/grpc/etcd';
import { Who, whoIs } from './who.js';

const [target, name] = process.argv.slice(2);
const server = createServer();
server.addService(Who, whoIs(name));
const listeners = [await server.listen('tcp:127.0.0.1:0'), await server.listen(`shm:fleet-${process.pid}`)];
const addresses = listeners.map(({ address }) => address);
const { key } = await announce(target, addresses, { ttlMs: 3000 });
console.log(`listening on ${key}`);
