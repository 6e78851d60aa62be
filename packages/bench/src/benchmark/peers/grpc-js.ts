import { once } from 'node:events';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { loadSync, type ServiceDefinition } from '@grpc/proto-loader';
import {
  CALL_TIMEOUT_MS,
  CHANGING_HEADER,
  type Conversation,
  ECHO_PROTO,
  type EchoClient,
  FIXED_HEADERS,
  hostAndPort,
  type Note,
  nextRequestId,
  ORDERS_PROTO,
  type Order,
} from './library.js';
import { obey } from './obey.js';
import type { Setup } from './setup.js';

interface Stub extends grpc.Client {
  Unary(note: Note, metadata: grpc.Metadata, options: grpc.CallOptions, done: grpc.requestCallback<Note>): void;
  Echo(order: Order, done: grpc.requestCallback<Order>): void;
  Down(note: Note): grpc.ClientReadableStream<Note>;
  Up(done: grpc.requestCallback<Note>): grpc.ClientWritableStream<Note>;
  Bidi(): grpc.ClientDuplexStream<Note, Note>;
}

// With these options, messages have the form that loadProto gives them by default.
const definitions = loadSync([ECHO_PROTO, ORDERS_PROTO], {
  longs: String,
  enums: String,
  defaults: true,
  oneofs: true,
});
const methods = {
  ...(definitions['demo.Echo'] as ServiceDefinition),
  ...(definitions['bench.Orders'] as ServiceDefinition),
};
const StubClass = grpc.makeGenericClientConstructor(methods, 'Echo');

const echoUnary: grpc.handleUnaryCall<unknown, unknown> = (call, done) => done(null, call.request);

const implementation = {
  Unary: echoUnary,
  Echo: echoUnary,
  Down(call: grpc.ServerWritableStream<Note, Note>): void {
    const { payload, text } = call.request;
    let n = 0;
    const fill = (): void => {
      while (!call.cancelled && call.write({ payload, n: n++, text }));
    };
    call.on('drain', fill);
    fill();
  },
  Up(call: grpc.ServerReadableStream<Note, Note>, done: grpc.sendUnaryData<Partial<Note>>): void {
    let n = 0;
    call.on('data', () => n++).on('end', () => done(null, { n }));
  },
  Bidi(call: grpc.ServerDuplexStream<Note, Note>): void {
    call.on('data', (note) => call.write(note)).on('end', () => call.end());
  },
};

const addRequestId: grpc.Interceptor = (options, nextCall) =>
  new grpc.InterceptingCall(nextCall(options), {
    start(metadata, listener, next) {
      metadata.set(CHANGING_HEADER, nextRequestId());
      next(metadata, listener);
    },
  });

const requireRequestId: grpc.ServerInterceptor = (_method, call) =>
  new grpc.ServerInterceptingCall(call, {
    start: (next) =>
      next({
        onReceiveMetadata(metadata, proceed) {
          if (metadata.get(CHANGING_HEADER).length > 0) proceed(metadata);
          else call.sendStatus({ code: grpc.status.INVALID_ARGUMENT, details: 'no id' });
        },
      }),
  });

async function serve({ address, tls, withMetadata }: Setup): Promise<string> {
  const server = new grpc.Server({ interceptors: withMetadata ? [requireRequestId] : [] });
  server.addService(methods, implementation);
  const credentials = tls
    ? grpc.ServerCredentials.createSsl(null, [{ cert_chain: Buffer.from(tls.cert), private_key: Buffer.from(tls.key) }])
    : grpc.ServerCredentials.createInsecure();
  return `tcp:127.0.0.1:${await promisify(server.bindAsync.bind(server))(hostAndPort(address), credentials)}`;
}

function connect({ address, tls, withMetadata }: Setup): EchoClient {
  const credentials = tls ? grpc.credentials.createSsl(Buffer.from(tls.ca)) : grpc.credentials.createInsecure();
  const stub = new StubClass(hostAndPort(address), credentials, {
    interceptors: withMetadata ? [addRequestId] : [],
    'grpc.use_local_subchannel_pool': 1,
    'grpc.enable_http_proxy': 0,
    ...(tls && { 'grpc.ssl_target_name_override': 'localhost' }),
  }) as unknown as Stub;
  const metadata = new grpc.Metadata();
  if (withMetadata) for (const [name, value] of Object.entries(FIXED_HEADERS)) metadata.set(name, value);

  return {
    unary: (note) =>
      replyOf((done) =>
        withMetadata
          ? stub.Unary(note, metadata.clone(), { deadline: Date.now() + CALL_TIMEOUT_MS }, done)
          : stub.Unary(note, metadata, {}, done),
      ),
    nested: (order) => replyOf((done) => stub.Echo(order, done)),
    down: (note) => cancelledOnLeaving(stub.Down(note)),
    up: (notes) => replyOf((done) => void writeAll(notes, stub.Up(done))),
    converse: () => conversationOver(stub.Bidi()),
  };
}

function replyOf<Reply>(start: (done: grpc.requestCallback<Reply>) => void): Promise<Reply> {
  return new Promise((resolve, reject) => start((error, reply) => (error ? reject(error) : resolve(reply as Reply))));
}

/** Leaving a loop over a grpc-js stream destroys the stream but not its call. */
function cancelledOnLeaving(call: grpc.ClientReadableStream<Note>): AsyncIterable<Note> {
  return call.on('error', () => {}).on('close', () => call.cancel());
}

async function writeAll(notes: Iterable<Note>, call: grpc.ClientWritableStream<Note>): Promise<void> {
  for (const note of notes) if (!call.write(note)) await once(call, 'drain');
  call.end();
}

function conversationOver(call: grpc.ClientDuplexStream<Note, Note>): Conversation {
  let answer: (note: Note) => void;
  call.on('data', (note) => answer(note));
  return {
    exchange: (note) =>
      new Promise((resolve) => {
        answer = resolve;
        call.write(note);
      }),
    end: () => call.end(),
  };
}

await obey({ serve, connect });
