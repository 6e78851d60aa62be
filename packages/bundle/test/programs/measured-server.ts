// A server with default options that tells its parent where it listens, and when asked, how much memory it has used.
import { readFileSync } from 'node:fs';
import { createServer } from '@switchyard/grpc';
import { Raw } from '../../../../transports/http2/test/wire/service.js';

const asText = { encode: (text) => Buffer.from(text), decode: (bytes) => Buffer.from(bytes).toString() };
const text = { ...Raw.methods.unary, path: '/wire.Raw/Text', requestCodec: asText, responseCodec: asText };
const never = (_, { signal }) => new Promise((resolve) => signal.addEventListener('abort', () => resolve(Buffer.of())));

const server = createServer();
server.addService(
  { name: Raw.name, methods: { ...Raw.methods, text } },
  {
    unary: async (request) => request,
    down: async (request) => [Buffer.alloc(Number(request))],
    up: never,
    text: never,
  },
);
const { address } = await server.listen(process.argv[2]);
// Not `maxRSS`, which starts from the parent's.
const peakMib = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) / 1024;
process.on('message', () => process.send({ peakMib: peakMib() }));
process.on('disconnect', () => process.exit());
process.send({ address });
