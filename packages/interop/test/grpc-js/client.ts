import { once } from 'node:events';
import { compressionAlgorithms, Metadata, status } from '@grpc/grpc-js';
import { expect } from 'vitest';
import { ECHO_INITIAL, ECHO_TRAILING, TestService, UnimplementedService, zeros } from './definition.js';

const LARGE = { ...zeros(271828), responseSize: 314159 };
const REQUEST_SIZES = [27182, 8, 1828, 45904];
const REPLY_SIZES = [31415, 9, 2653, 58979];
const YES = { value: true };
const NO = { value: false };
const NO_COMPRESS_FLAG = '2';

const exchange = (requestSize, size) => ({ ...zeros(requestSize), responseParameters: [{ size }] });

/** Starts a call of any shape. `ended` resolves with all that came back, whatever the status. */
function start(client, method, ...args) {
  const result = { replies: [] };
  const { responseStream } = client[method];
  const call = responseStream
    ? client[method](...args)
    : client[method](...args, (_, reply) => reply && result.replies.push(reply));
  const drained = responseStream && new Promise((resolve) => call.on('end', resolve).on('error', resolve));
  call.on('data', (reply) => result.replies.push(reply));
  call.on('metadata', (headers) => Object.assign(result, { headers }));
  const ended = Promise.all([new Promise((resolve) => call.on('status', resolve)), drained]);
  return { call, ended: ended.then(([final]) => ({ ...result, ...final })) };
}

function upload(client, method, requests, ...args) {
  const { call, ended } = start(client, method, ...args);
  for (const request of requests) call.write(request);
  call.end();
  return ended;
}

const unary = (client, ...args) => start(client, 'unaryCall', ...args).ended;

function expectZeros(result, sizes) {
  expect(result).toMatchObject({ code: status.OK });
  expect(result.replies.map(({ payload }) => payload.body.length)).toEqual(sizes);
  expect(result.replies.every(({ payload }) => payload.body.equals(Buffer.alloc(payload.body.length)))).toBe(true);
}

/** The standard cases, written with grpc-js. It undoes compressed replies without saying which they were. */
export const grpcJsCases = {
  async empty_unary({ client }) {
    expect(await start(client, 'emptyCall', {}).ended).toMatchObject({ code: status.OK, replies: [{}] });
  },
  async large_unary({ client }) {
    expectZeros(await unary(client, LARGE), [314159]);
  },
  async client_compressed_unary({ client, gzipClient }) {
    expect((await unary(client, { ...LARGE, expectCompressed: YES })).code).toBe(status.INVALID_ARGUMENT);
    expectZeros(await unary(gzipClient, { ...LARGE, expectCompressed: YES }), [314159]);
    expectZeros(await unary(client, { ...LARGE, expectCompressed: NO }), [314159]);
  },
  async server_compressed_unary({ client }) {
    const result = await unary(client, { ...LARGE, responseCompressed: YES });
    expectZeros(result, [314159]);
    expectZeros(await unary(client, { ...LARGE, responseCompressed: NO }), [314159]);
  },
  async client_streaming({ client }) {
    const result = await upload(client, 'streamingInputCall', REQUEST_SIZES.map(zeros));
    expect(result).toMatchObject({ code: status.OK, replies: [{ aggregatedPayloadSize: 74922 }] });
  },
  async client_compressed_streaming({ client, gzipClient }) {
    const first = { ...zeros(27182), expectCompressed: YES };
    expect((await upload(client, 'streamingInputCall', [first])).code).toBe(status.INVALID_ARGUMENT);
    const { call, ended } = start(gzipClient, 'streamingInputCall');
    await new Promise((resolve) => call.write(first, resolve));
    // grpc-js takes a message's flags in the place of a stream's encoding, and Node checks that against its own list.
    call._write({ ...zeros(45904), expectCompressed: NO }, NO_COMPRESS_FLAG, () => call.end());
    expect(await ended).toMatchObject({ code: status.OK, replies: [{ aggregatedPayloadSize: 73086 }] });
  },
  async server_streaming({ client }) {
    const responseParameters = REPLY_SIZES.map((size) => ({ size }));
    expectZeros(await start(client, 'streamingOutputCall', { responseParameters }).ended, REPLY_SIZES);
  },
  async server_compressed_streaming({ client }) {
    const responseParameters = [
      { size: 31415, compressed: YES },
      { size: 92653, compressed: NO },
    ];
    expectZeros(await start(client, 'streamingOutputCall', { responseParameters }).ended, [31415, 92653]);
  },
  async ping_pong({ client }) {
    const { call, ended } = start(client, 'fullDuplexCall');
    for (const [turn, size] of REPLY_SIZES.entries()) {
      call.write(exchange(REQUEST_SIZES[turn], size));
      await once(call, 'data');
    }
    call.end();
    expectZeros(await ended, REPLY_SIZES);
  },
  async empty_stream({ client }) {
    expectZeros(await upload(client, 'fullDuplexCall', []), []);
  },
  async custom_metadata({ client }) {
    const bytes = Buffer.from('ababab', 'hex');
    const metadata = new Metadata();
    metadata.set(ECHO_INITIAL, 'test_initial_metadata_value');
    metadata.set(ECHO_TRAILING, bytes);
    const single = await unary(client, LARGE, metadata);
    const duplex = await upload(client, 'fullDuplexCall', [exchange(271828, 314159)], metadata);
    for (const result of [single, duplex]) {
      expectZeros(result, [314159]);
      expect(result.headers.get(ECHO_INITIAL)).toEqual(['test_initial_metadata_value']);
      expect(result.metadata.get(ECHO_TRAILING)).toEqual([bytes]);
    }
  },
  async status_code_and_message({ client }) {
    const request = { responseStatus: { code: 2, message: 'test status message' } };
    const expected = { code: 2, details: 'test status message' };
    expect(await unary(client, request)).toMatchObject(expected);
    expect(await upload(client, 'fullDuplexCall', [request])).toMatchObject(expected);
  },
  async special_status_message({ client }) {
    const message = '\t\ntest with whitespace\r\nand Unicode BMP \u263A and non-BMP \u{1F608}\t\n';
    expect(await unary(client, { responseStatus: { code: 2, message } })).toMatchObject({ code: 2, details: message });
  },
  async unimplemented_method({ client }) {
    expect((await start(client, 'unimplementedCall', {}).ended).code).toBe(status.UNIMPLEMENTED);
  },
  async unimplemented_service({ absentClient }) {
    expect((await start(absentClient, 'unimplementedCall', {}).ended).code).toBe(status.UNIMPLEMENTED);
  },
  async cancel_after_begin({ client }) {
    const { call, ended } = start(client, 'streamingInputCall');
    call.cancel();
    expect((await ended).code).toBe(status.CANCELLED);
  },
  async cancel_after_first_response({ client }) {
    const { call, ended } = start(client, 'fullDuplexCall');
    call.write(exchange(27182, 31415));
    await once(call, 'data');
    call.cancel();
    expect((await ended).code).toBe(status.CANCELLED);
  },
  async timeout_on_sleeping_server({ client }) {
    const { call, ended } = start(client, 'fullDuplexCall', { deadline: Date.now() + 1 });
    call.write(zeros(27182));
    expect((await ended).code).toBe(status.DEADLINE_EXCEEDED);
  },
};

export function connectGrpcJs(target, credentials) {
  const options = { 'grpc.enable_http_proxy': 0 };
  const gzip = { ...options, 'grpc.default_compression_algorithm': compressionAlgorithms.gzip };
  return {
    client: new TestService(target, credentials, options),
    gzipClient: new TestService(target, credentials, gzip),
    absentClient: new UnimplementedService(target, credentials, options),
  };
}
