import { threadId } from 'node:worker_threads';
import { createRegistry, createServer, jsonCodec } from '@switchyard/grpc';

const codecs = { requestCodec: jsonCodec(), responseCodec: jsonCodec() };

/** Tells a client where its server runs. The request "exit" ends that thread or process in mid-call. */
export const Where = {
  name: 'test.Where',
  methods: { ask: { path: '/test.Where/Ask', requestStream: false, responseStream: false, ...codecs } },
};

export function serveWhere(provider, address) {
  const server = createServer({ registry: createRegistry([provider]) });
  server.addService(Where, {
    ask: (request) => (request === 'exit' ? process.exit(3) : { pid: process.pid, threadId }),
  });
  return server.listen(address);
}
