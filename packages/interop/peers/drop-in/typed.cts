// Compiled, and not run: generated code and the libraries' own declarations, against the drop-in's.
import * as grpc from '@grpc/grpc-js';
import { Status } from '@grpc/grpc-js/build/src/constants';
import { loadSync } from '@grpc/proto-loader';
import type { EchoHandlers } from './generated/demo/Echo.js';
import type { ProtoGrpcType } from './generated/echo.js';

export type Libraries = [
  typeof import('@google-cloud/pubsub'),
  typeof import('@grpc/reflection'),
  typeof import('@opentelemetry/exporter-trace-otlp-grpc'),
  typeof import('@opentelemetry/instrumentation-grpc'),
  typeof import('etcd3'),
  typeof import('nice-grpc'),
];

const { Echo } = (grpc.loadPackageDefinition(loadSync('echo.proto')) as unknown as ProtoGrpcType).demo;
const handlers: EchoHandlers = {
  Unary: (call, done) => (call.request.n ? done(null, call.request) : done({ code: Status.NOT_FOUND })),
  Down: (call) => call.write({ n: 1 }) && call.end(new grpc.Metadata()),
  Up: (call, done) => call.on('end', () => done(null, {})),
  Bidi: (call) => call.pipe(call),
};
new grpc.Server({ 'grpc.max_connection_age_ms': 1000 }).addService(Echo.service, handlers);

const logging: grpc.Interceptor = (options, nextCall) =>
  new grpc.InterceptingCall(nextCall(options), {
    start: (metadata, _listener, next) =>
      next(metadata, {
        onReceiveStatus: (status: grpc.StatusObject, pass: (status: grpc.StatusObject) => void) => pass(status),
      }),
    sendMessage: (message, next) => next({ ...message, n: message.n + 1 }),
  });
const client = new Echo('shm:echo', grpc.credentials.createInsecure(), { interceptors: [logging] });
client.unary({}, { deadline: new Date() }, (error, reply) => console.log(error?.details, reply?.n));
client
  .down({})
  .on('status', ({ code }) => code === grpc.status.OK)
  .on('metadata', (headers) => headers.get('a'))
  .cancel();
export const channel: grpc.ChannelInterface = client.getChannel();
