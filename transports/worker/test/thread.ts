// Serves the name that it is given. With a gate, it is then busy until the test opens that.
import { parentPort, threadId, workerData } from 'node:worker_threads';
import { createDefaultRegistry, createServer } from '@switchyard/grpc';
import { Raw } from '../../http2/test/wire/service.js';

const { name, port, gate } = workerData;
const server = createServer({ registry: createDefaultRegistry({ worker: { port } }) });
server.addService(Raw, {
  unary(request) {
    if (String(request) === 'exit') process.exit();
    if (String(request) === 'stop') void server.shutdown();
    return Buffer.from(String(threadId));
  },
});
await server.listen(`worker:${name}`);
parentPort.postMessage('listening');
if (gate !== undefined) Atomics.wait(gate, 0, 0);
