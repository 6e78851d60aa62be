// The process that failover.ts kills.
import { createServer } from '@switchyard/grpc';
import { Echo } from './demo/echo.js';

const server = createServer();
server.addService(Echo, { unary: ({ n }) => ({ n, text: 'shm' }) });
const listener = await server.listen(`shm:sidecar-${process.pid}`);
process.on('disconnect', () => server.close());
process.send?.(listener.address);
