import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse, Http2Session } from 'node:http2';
import type { MountableServer } from '@switchyard/core';
import { isEmpty, parseLazily } from '@switchyard/core/internal';
import { Field, parseContentType } from '@switchyard/protocol';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { type Http2Options, settingsFrom } from '../options.js';
import { MountedConnection } from './connection.js';

/** The options of the HTTP/2 transports that do not belong to the host. */
export type Http2HandlerOptions = Pick<Http2Options, 'compressors' | 'maxBufferedBytes'>;

/** Serves a request if it is a gRPC call. Any other goes to `next` untouched, or without that is answered with 415. */
export type Http2Handler = (
  request: Http2ServerRequest | IncomingMessage,
  response: Http2ServerResponse | ServerResponse,
  next?: () => void,
) => void;

/** Mounts a server inside a `node:http2` server, whose port, TLS and HTTP/2 settings it then shares. */
export function createHttp2Handler(server: MountableServer, options: Http2HandlerOptions = {}): Http2Handler {
  if (typeof server?.intake?.accept !== 'function') {
    throw new TypeError('createHttp2Handler() takes a Switchyard server, as in createHttp2Handler(createServer())');
  }
  const { accept, limits, pool } = server.intake;
  if (!isEmpty(options)) parseLazily(english, namesSchema, options, 'HTTP/2 handler options');
  const { compressors, maxBufferedBytes } = settingsFrom(options);
  const settings = { limits, pool, compressors, maxBufferedBytes };
  const connections = new WeakMap<Http2Session, MountedConnection>();

  const serve = ({ stream, rawHeaders }: Http2ServerRequest): void => {
    const { session } = stream;
    // The client may have left while the host was routing the request.
    if (session === undefined || session.destroyed || stream.closed) return;
    let connection = connections.get(session);
    if (connection === undefined) {
      connection = new MountedConnection(session, settings);
      connections.set(session, connection);
      connection.offer(accept);
    }
    connection.receiveRequest(stream, rawHeaders);
  };

  return (request, response, next) => {
    if (typeof request?.headers !== 'object') {
      throw new TypeError('This handler takes a request and a response: use it for the "request" event, not "stream"');
    }
    if (isGrpc(request)) serve(request);
    else if (next !== undefined) next();
    else refuse(response);
  };
}

function isGrpc(request: Http2ServerRequest | IncomingMessage): request is Http2ServerRequest {
  const contentType = new Field('content-type', request.headers['content-type'] ?? '');
  return request.httpVersionMajor === 2 && parseContentType(contentType) !== false;
}

function refuse(response: Http2ServerResponse | ServerResponse): void {
  response.statusCode = 415;
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  response.end('this is a gRPC server: use HTTP/2 and the content-type application/grpc\n');
}

/** The values are checked as a transport's are. */
function namesSchema(): z.ZodMiniType {
  return z.strictObject({ compressors: z.optional(z.unknown()), maxBufferedBytes: z.optional(z.unknown()) });
}
