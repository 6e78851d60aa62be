import { promisify } from 'node:util';
import { Metadata, Server } from '@grpc/grpc-js';
import { ECHO_INITIAL, ECHO_TRAILING, TestService, zeros } from './definition.js';

function pick(metadata, key) {
  const picked = new Metadata();
  for (const value of metadata.get(key)) picked.add(key, value);
  return picked;
}

const toError = ({ code, message }) => ({ code, details: message });

function writeReplies(call, request) {
  if (request.responseStatus) call.emit('error', toError(request.responseStatus));
  for (const { size } of request.responseParameters) call.write(zeros(size));
}

const implementation = {
  emptyCall: (_, done) => done(null, {}),
  unaryCall(call, done) {
    if (call.request.responseStatus) return done(toError(call.request.responseStatus));
    call.sendMetadata(pick(call.metadata, ECHO_INITIAL));
    done(null, zeros(call.request.responseSize), pick(call.metadata, ECHO_TRAILING));
  },
  streamingOutputCall(call) {
    writeReplies(call, call.request);
    call.end();
  },
  streamingInputCall(call, done) {
    let aggregatedPayloadSize = 0;
    call.on('data', ({ payload }) => {
      aggregatedPayloadSize += payload.body.length;
    });
    call.on('end', () => done(null, { aggregatedPayloadSize }));
  },
  fullDuplexCall(call) {
    call.sendMetadata(pick(call.metadata, ECHO_INITIAL));
    call.on('data', (request) => writeReplies(call, request));
    call.on('end', () => call.end(pick(call.metadata, ECHO_TRAILING)));
  },
};

/** The interop server, written with grpc-js. */
export async function startGrpcJsServer(credentials) {
  const server = new Server();
  server.addService(TestService.service, implementation);
  const port = await promisify(server.bindAsync).call(server, '127.0.0.1:0', credentials);
  return { address: `tcp:127.0.0.1:${port}`, close: () => server.forceShutdown() };
}
