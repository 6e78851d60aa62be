import { once } from 'node:events';
import { request as requestHttp1 } from 'node:http';
import { connect } from 'node:http2';
import { Code, createDefaultRegistry, createServer, parseProto, StatusError } from '@switchyard/grpc';
import { onTestFinished } from 'vitest';

const proto = await parseProto(`syntax = "proto3"; package demo;
  service Echo {
    rpc Unary(Note) returns (Note);
    rpc Look(Note) returns (Note) { option idempotency_level = NO_SIDE_EFFECTS; }
    rpc Down(Note) returns (stream Note);
    rpc Up(stream Note) returns (Note);
  }
  message Note { bytes payload = 1; int32 n = 2; string text = 3; }`);

export const Echo = proto.service('demo.Echo');
export const JSON_TYPE = { 'content-type': 'application/json' };

/** `seen` has the context of each call that reached a handler. A unary call fails with the code `n`. */
export function echoServer({ web, ...options } = {}) {
  const server = createServer({ registry: createDefaultRegistry({ web }), ...options });
  const seen = [];
  const unary = async (note, context) => {
    seen.push(context);
    context.headers.set('x-early', '1');
    context.trailers.set('x-late', '2');
    if (note.text === 'wait') await once(context.signal, 'abort');
    if (note.n > 0) throw new StatusError(note.n, note.text);
    return note;
  };
  async function* down(note, context) {
    seen.push(context);
    for (let n = 0; n < note.n; n++) yield { ...note, n };
    if (note.text === 'wait') await once(context.signal, 'abort');
    if (note.text === 'fail') throw new StatusError(Code.ABORTED, 'enough');
  }
  server.addService(Echo, { unary, look: unary, down, up: () => ({}) });
  onTestFinished(() => server.close());
  return { server, seen };
}

export async function listening(options, prefix = '') {
  const { server, seen } = echoServer(options);
  const { address } = await server.listen(`web:http://127.0.0.1:0${prefix}`);
  return { server, seen, address, url: address.slice('web:'.length) };
}

async function answerOf(status, headers, stream) {
  const body = Buffer.concat(await stream.toArray());
  return { status, headers, body, text: String(body) };
}

/** An array is sent piece by piece, without a content-length. */
function send(stream, body) {
  for (const piece of Array.isArray(body) ? body : []) stream.write(piece);
  stream.end(Array.isArray(body) ? undefined : body);
}

export async function overHttp1(url, { method = 'POST', headers = JSON_TYPE, body } = {}) {
  const request = requestHttp1(url, { method, headers, agent: false }).on('error', () => {});
  send(request, body);
  const [response] = await once(request, 'response');
  return answerOf(response.statusCode, response.headers, response);
}

export async function overHttp2(url, { method = 'POST', headers: given = JSON_TYPE, body } = {}) {
  const { origin, pathname, search } = new URL(url);
  const session = connect(origin).on('error', () => {});
  onTestFinished(() => session.destroy());
  const { host, ...headers } = given;
  if (host) headers[':authority'] = host;
  if (body?.length && !Array.isArray(body)) headers['content-length'] = Buffer.byteLength(body);
  const stream = session.request({ ':method': method, ':path': pathname + search, ...headers }, { endStream: false });
  send(stream, body);
  const [response] = await once(stream, 'response');
  const pieces = [];
  await once(
    stream.on('data', (piece) => pieces.push(piece)),
    'end',
  );
  return answerOf(response[':status'], response, { toArray: () => pieces });
}

export function frame(content, flag = 0) {
  const framed = Buffer.concat([Buffer.of(flag, 0, 0, 0, 0), Buffer.from(content)]);
  framed.writeUInt32BE(framed.length - 5, 1);
  return framed;
}

export function framesOf(body) {
  if (body.length === 0) return [];
  const end = 5 + body.readUInt32BE(1);
  return [[body[0], String(body.subarray(5, end))], ...framesOf(body.subarray(end))];
}
