import { createFetchHandler, createServer, parseProto } from '@switchyard/grpc';
import { PROBE_PROTO, probeHandlers, waiting } from './probe.js';

const server = createServer();
server.addService((await parseProto(PROBE_PROTO)).service('probe.Probe'), probeHandlers);
const handle = createFetchHandler(server);
const fetch = (request) => (request.url.endsWith('/waiting') ? Response.json(waiting.size) : handle(request));
console.log(`listening on ${Bun.serve({ hostname: '127.0.0.1', port: 0, fetch }).url.origin}`);
