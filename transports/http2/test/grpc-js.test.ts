import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { Code, StatusError, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test } from 'vitest';
import { collect, dial, expectFourShapes, PROTO_PATH, serve } from './harness.js';

const { Echo: TheirEcho } = grpc.loadPackageDefinition(loadSync(PROTO_PATH, { defaults: true })).demo;
const { ca, server: identity } = makeCertificates();
const OVER_EVERY_WINDOW = 1_200_000;
const STATUS_TEXT = ' 100% \u263a\t\u{1f608}\n';

/** A grpc-js client with the shape of ours. */
function theirClient(port, credentials, options) {
  const stub = new TheirEcho(`localhost:${port}`, credentials, { 'grpc.enable_http_proxy': 0, ...options });
  onTestFinished(() => stub.close());
  const send = (call, notes) => {
    for (const note of notes) call.write(note);
    return call.end();
  };
  return {
    unary: (note) => promisify(stub.unary).call(stub, note),
    down: (note) => stub.down(note),
    up: (notes) => promisify((done) => send(stub.up(done), notes))(),
    bidi: (notes) => send(stub.bidi(), notes),
  };
}

async function theirServer(credentials, options) {
  const server = new grpc.Server(options);
  onTestFinished(() => server.forceShutdown());
  server.addService(TheirEcho.service, {
    unary: ({ request }, done) => done(request.text ? { code: Code.ABORTED, details: request.text } : null, request),
    down(call) {
      for (let n = 0; n < call.request.n; n++) call.write({ payload: call.request.payload, n });
      call.end();
    },
    up(call, done) {
      const payloads = [];
      call.on('data', (note) => payloads.push(note.payload));
      call.on('end', () => done(null, { payload: Buffer.concat(payloads) }));
    },
    bidi: (call) => call.on('data', (note) => call.write(note)).on('end', () => call.end()),
  });
  return `tcp:127.0.0.1:${await promisify(server.bindAsync).call(server, '127.0.0.1:0', credentials)}`;
}

describe('a grpc-js client and our server', () => {
  test.each([0, 64, OVER_EVERY_WINDOW])('make calls of all four shapes with %i bytes', async (size) => {
    const { port } = await serve();
    await expectFourShapes(theirClient(port, grpc.credentials.createInsecure()), size);
  });

  test('use TLS and gzip', async () => {
    const { port } = await serve({ credentials: tls(identity) });
    const options = { 'grpc.default_compression_algorithm': grpc.compressionAlgorithms.gzip };
    await expectFourShapes(theirClient(port, grpc.credentials.createSsl(Buffer.from(ca)), options), 100_000);
  });

  test('agree on the text of a status', async () => {
    const unary = () => Promise.reject(new StatusError(Code.ABORTED, STATUS_TEXT));
    const { port } = await serve({ handlers: { unary } });
    const call = theirClient(port, grpc.credentials.createInsecure()).unary({});
    await expect(call).rejects.toMatchObject({ code: Code.ABORTED, details: STATUS_TEXT });
  });
});

describe('our client and a grpc-js server', () => {
  test.each([0, 64, OVER_EVERY_WINDOW])('make calls of all four shapes with %i bytes', async (size) => {
    await expectFourShapes(dial(await theirServer(grpc.ServerCredentials.createInsecure())).client, size);
  });

  test('use TLS and deflate', async () => {
    const pair = { cert_chain: Buffer.from(identity.cert), private_key: Buffer.from(identity.key) };
    const address = await theirServer(grpc.ServerCredentials.createSsl(null, [pair]));
    await expectFourShapes(dial(address, { credentials: tls({ ca }) }).client, 100_000, { compression: 'deflate' });
  });

  test('agree on the text of a status', async () => {
    const { client } = dial(await theirServer(grpc.ServerCredentials.createInsecure()));
    const expected = { code: Code.ABORTED, statusMessage: STATUS_TEXT };
    await expect(client.unary({ text: STATUS_TEXT })).rejects.toMatchObject(expected);
  });

  test("keep within the server's limit on streams", async () => {
    const address = await theirServer(grpc.ServerCredentials.createInsecure(), { 'grpc.max_concurrent_streams': 2 });
    const { client } = dial(address);
    const replies = await Promise.all(Array.from({ length: 30 }, () => collect(client.down({ n: 3 }))));
    expect(replies.flat()).toHaveLength(90);
  });
});
