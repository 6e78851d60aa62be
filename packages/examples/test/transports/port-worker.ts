import { parentPort, workerData } from 'node:worker_threads';
import { portTransport } from '../../src/transports/port.js';
import { serveWhere } from './where.js';

await serveWhere(portTransport(workerData), 'port:where');
parentPort.postMessage('listening');
