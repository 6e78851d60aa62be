import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import {
  borrowReply,
  type CallOptions,
  type ClientInterceptor,
  Code,
  createChannel,
  createClient,
  createDefaultRegistry,
  createServer,
  loadProto,
  type Registry,
  type ServerInterceptor,
  StatusError,
  tls,
} from '@switchyard/grpc';
import http3 from '@switchyard/grpc/http3';
import { echo } from './echo.js';
import {
  CALL_TIMEOUT_MS,
  CHANGING_HEADER,
  ECHO_PROTO,
  type EchoClient,
  FIXED_HEADERS,
  type Note,
  nextRequestId,
  ORDERS_PROTO,
  type Order,
} from './library.js';
import { obey } from './obey.js';
import type { Setup } from './setup.js';

const proto = await loadProto([ECHO_PROTO, ORDERS_PROTO]);
const Echo = proto.service<{
  unary(note: Note): Note;
  down(note: Note): AsyncIterable<Note>;
  up(notes: AsyncIterable<Note>): Note;
  bidi(notes: AsyncIterable<Note>): AsyncIterable<Note>;
}>('demo.Echo');
const Orders = proto.service<{ echo(order: Order): Order }>('bench.Orders');

const addRequestId: ClientInterceptor = (call, next) => {
  call.metadata.set(CHANGING_HEADER, nextRequestId());
  return next();
};

const requireRequestId: ServerInterceptor = (context, next) => {
  if (context.metadata.get(CHANGING_HEADER) === undefined) throw new StatusError(Code.INVALID_ARGUMENT, 'no id');
  return next();
};

function registryFor({ address, byReference, withoutPolling }: Setup): Registry | undefined {
  if (address.startsWith('h3:')) return createDefaultRegistry().register(http3);
  if (byReference) return createDefaultRegistry({ inproc: { mode: 'reference' } });
  return withoutPolling ? createDefaultRegistry({ shm: { pollMicros: 0 } }) : undefined;
}

async function serve(setup: Setup): Promise<string> {
  if (isMainThread && setup.address.startsWith('worker:')) {
    return (await once(new Worker(process.argv[1] as string, { workerData: setup }), 'message'))[0];
  }
  const server = createServer({
    registry: registryFor(setup),
    interceptors: setup.withMetadata ? [requireRequestId] : undefined,
    maxReceiveMessageBytes: setup.maxMessageBytes,
  });
  server.addService(Echo, echo, { borrowMessages: setup.borrowed });
  server.addService(Orders, { echo: async (order) => order });
  const credentials = setup.tls && tls({ cert: setup.tls.cert, key: setup.tls.key });
  return (await server.listen(setup.address, { credentials })).address;
}

function connect(setup: Setup): EchoClient {
  const channel = createChannel(setup.address, {
    registry: registryFor(setup),
    credentials: setup.tls && tls({ ca: setup.tls.ca }),
    interceptors: setup.withMetadata ? [addRequestId] : undefined,
    maxReceiveMessageBytes: setup.maxMessageBytes,
  });
  const client = createClient(Echo, channel);
  const callOptions: CallOptions = { timeoutMs: CALL_TIMEOUT_MS, metadata: FIXED_HEADERS };

  return {
    ...client,
    unary: setup.withMetadata ? (note) => client.unary(note, callOptions) : client.unary,
    borrow: setup.borrowed ? (note, use) => borrowReply(client.unary, note, use) : undefined,
    nested: createClient(Orders, channel).echo,
    converse() {
      const call = channel.openCall(Echo.methods.bidi);
      return {
        async exchange(note) {
          await call.write(note);
          return (await call.read()) as Note;
        },
        end: () => call.cancel(),
      };
    },
  };
}

if (isMainThread) await obey({ serve, connect });
else parentPort?.postMessage(await serve(workerData));
