import { create, createFileRegistry, fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { Code, createClient, encodeBinaryHeader } from '@connectrpc/connect';
import { compressionGzip, createGrpcTransport, Http2SessionManager } from '@connectrpc/connect-node';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ECHO_INITIAL, ECHO_TRAILING, TestService, zeros } from '../src/service.js';
import { certificates, portOf, type RunningServer, startOurServer } from './support.js';

const file = TestService.descriptors().map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes));
const service = createFileRegistry(create(FileDescriptorSetSchema, { file })).getService(TestService.name);

async function* streamOf(messages) {
  yield* messages;
}

async function sizesOf(replies) {
  const sizes = [];
  for await (const { payload } of replies) sizes.push(payload.body.length);
  return sizes;
}

describe.each([
  { name: 'without TLS', useTls: false },
  { name: 'with TLS', useTls: true },
])("Connect's gRPC client calls us $name", ({ useTls }) => {
  let server: RunningServer;
  let sessionManager: Http2SessionManager;
  let client: ReturnType<typeof createClient>;
  let gzipClient: ReturnType<typeof createClient>;
  beforeAll(async () => {
    server = await startOurServer({ useTls });
    const baseUrl = `${useTls ? 'https' : 'http'}://127.0.0.1:${portOf(server.address)}`;
    sessionManager = new Http2SessionManager(baseUrl, {}, { ca: certificates.ca });
    client = createClient(service, createGrpcTransport({ baseUrl, sessionManager }));
    gzipClient = createClient(
      service,
      createGrpcTransport({ baseUrl, sessionManager, sendCompression: compressionGzip }),
    );
  });
  afterAll(async () => {
    sessionManager.abort();
    await server.close();
  });

  test('unary, with metadata in the headers and the trailers', async () => {
    const headers = { [ECHO_INITIAL]: 'hello', [ECHO_TRAILING]: encodeBinaryHeader(Uint8Array.of(0xab, 0xfb)) };
    const echoed = [];
    const reply = await client.unaryCall(
      { ...zeros(271828), responseSize: 314159 },
      {
        headers,
        onHeader: (got) => echoed.push(got.get(ECHO_INITIAL)),
        onTrailer: (got) => echoed.push(got.get(ECHO_TRAILING)),
      },
    );
    expect(reply.payload.body).toHaveLength(314159);
    expect(echoed).toEqual(Object.values(headers));
  });

  test('client streaming', async () => {
    const reply = await client.streamingInputCall(streamOf([27182, 8, 1828, 45904].map(zeros)));
    expect(reply.aggregatedPayloadSize).toBe(74922);
  });

  test('server streaming, with compressed and plain replies', async () => {
    const responseParameters = [{ size: 31415, compressed: { value: true } }, { size: 9 }];
    expect(await sizesOf(client.streamingOutputCall({ responseParameters }))).toEqual([31415, 9]);
  });

  test('two-way streaming', async () => {
    const requests = [31415, 9, 2653].map((size) => ({ responseParameters: [{ size }] }));
    expect(await sizesOf(client.fullDuplexCall(streamOf(requests)))).toEqual([31415, 9, 2653]);
  });

  test('a compressed request', async () => {
    const reply = await gzipClient.unaryCall({ ...zeros(271828), responseSize: 7, expectCompressed: { value: true } });
    expect(reply.payload.body).toHaveLength(7);
  });

  test('a status with unusual text', async () => {
    const message = '\t100% \u263A \u{1F608}\r\n';
    const call = client.unaryCall({ responseStatus: { code: Code.NotFound, message } });
    await expect(call).rejects.toMatchObject({ code: Code.NotFound, rawMessage: message });
  });

  test('an unknown method', async () => {
    await expect(client.unimplementedCall({})).rejects.toMatchObject({ code: Code.Unimplemented });
  });

  test('a deadline', async () => {
    const replies = client.streamingOutputCall(
      { responseParameters: [{ size: 1, intervalUs: 50e6 }] },
      { timeoutMs: 50 },
    );
    await expect(sizesOf(replies)).rejects.toMatchObject({ code: Code.DeadlineExceeded });
  });
});
