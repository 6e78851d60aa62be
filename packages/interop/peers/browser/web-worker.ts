import { createRegistry, workerTransport } from '@switchyard/grpc/transport';
import { createServer } from '@switchyard/server';
import { handlers, Notes } from './notes.js';

self.onmessage = async ({ data: port }) => {
  const server = createServer({ registry: createRegistry([workerTransport({ port })]) });
  server.addService(Notes, handlers);
  await server.listen('worker:notes');
};
