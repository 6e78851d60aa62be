import assert from 'node:assert/strict';
import { type CallOptions, type Channel, type Client, Code, createClient, type Metadata } from '@switchyard/grpc';
import {
  ECHO_INITIAL,
  ECHO_TRAILING,
  type OutputRequest,
  type TestMethods,
  TestService,
  UnimplementedService,
  type WithPayload,
  zeros,
} from './service.js';

/** What a case works with. */
export interface Session {
  readonly channel: Channel;
  readonly client: Client<TestMethods>;
  /** For each reply so far, whether it arrived compressed. */
  readonly compressedReplies: readonly boolean[];
  /** Whether the server can tell a compressed request from a plain one. */
  readonly probesCompression: boolean;
}

const { streamingInputCall, fullDuplexCall } = TestService.methods;

const LARGE_REPLY = 314_159;
const LARGE = { ...zeros(271_828), responseSize: LARGE_REPLY };
const REQUEST_SIZES = [27_182, 8, 1828, 45_904];
const REPLY_SIZES = [31_415, 9, 2653, 58_979];
const YES = { value: true };
const NO = { value: false };
const GZIP = { compression: 'gzip' };

/** The standard cases, by their standard names. Each throws if the server misbehaves. */
export const cases = {
  async empty_unary({ client }) {
    assert.deepEqual({ ...(await client.emptyCall({})) }, {});
  },

  async large_unary({ client }) {
    assertZeros([await client.unaryCall(LARGE)], [LARGE_REPLY]);
  },

  async client_compressed_unary({ client, probesCompression }) {
    const request = { ...LARGE, expectCompressed: YES };
    if (probesCompression) await assert.rejects(client.unaryCall(request), { code: Code.INVALID_ARGUMENT });
    assertZeros([await client.unaryCall(request, GZIP)], [LARGE_REPLY]);
    assertZeros([await client.unaryCall({ ...LARGE, expectCompressed: NO })], [LARGE_REPLY]);
  },

  async server_compressed_unary({ client, compressedReplies }) {
    for (const responseCompressed of [YES, NO]) {
      assertZeros([await client.unaryCall({ ...LARGE, responseCompressed })], [LARGE_REPLY]);
    }
    assert.deepEqual(compressedReplies, [true, false]);
  },

  async client_streaming({ client }) {
    const reply = await client.streamingInputCall(REQUEST_SIZES.map(zeros));
    assert.equal(reply.aggregatedPayloadSize, 74_922);
  },

  async client_compressed_streaming({ channel, client, probesCompression }) {
    const first = { ...zeros(27_182), expectCompressed: YES };
    if (probesCompression) await assert.rejects(client.streamingInputCall([first]), { code: Code.INVALID_ARGUMENT });
    using call = channel.openCall(streamingInputCall, GZIP);
    await call.write(first);
    await call.write({ ...zeros(45_904), expectCompressed: NO }, { compress: false });
    call.halfClose();
    const totals = (await collect(call)).map((reply) => reply.aggregatedPayloadSize);
    assert.deepEqual(totals, [73_086]);
  },

  async server_streaming({ client }) {
    const responseParameters = REPLY_SIZES.map((size) => ({ size }));
    assertZeros(await collect(client.streamingOutputCall({ responseParameters })), REPLY_SIZES);
  },

  async server_compressed_streaming({ client, compressedReplies }) {
    const responseParameters = [
      { size: 31_415, compressed: YES },
      { size: 92_653, compressed: NO },
    ];
    assertZeros(await collect(client.streamingOutputCall({ responseParameters })), [31_415, 92_653]);
    assert.deepEqual(compressedReplies, [true, false]);
  },

  async ping_pong({ channel }) {
    using call = channel.openCall(fullDuplexCall);
    for (const [turn, size] of REPLY_SIZES.entries()) {
      await call.write(exchange(REQUEST_SIZES[turn] as number, size));
      assertZeros([await call.read()], [size]);
    }
    call.halfClose();
    assert.equal(await call.read(), undefined);
  },

  async empty_stream({ client }) {
    assert.deepEqual(await collect(client.fullDuplexCall([])), []);
  },

  async custom_metadata({ client }) {
    await assertEchoesMetadata(async (options) => [await client.unaryCall(LARGE, options)]);
    await assertEchoesMetadata((options) => collect(client.fullDuplexCall([exchange(271_828, LARGE_REPLY)], options)));
  },

  async status_code_and_message({ client }) {
    const responseStatus = { code: Code.UNKNOWN, message: 'test status message' };
    const expected = { code: Code.UNKNOWN, statusMessage: responseStatus.message };
    await assert.rejects(client.unaryCall({ responseStatus }), expected);
    await assert.rejects(collect(client.fullDuplexCall([{ responseStatus }])), expected);
  },

  async special_status_message({ client }) {
    const message = '\t\ntest with whitespace\r\nand Unicode BMP \u263A and non-BMP \u{1F608}\t\n';
    const call = client.unaryCall({ responseStatus: { code: Code.UNKNOWN, message } });
    await assert.rejects(call, { code: Code.UNKNOWN, statusMessage: message });
  },

  async unimplemented_method({ client }) {
    await assert.rejects(client.unimplementedCall({}), { code: Code.UNIMPLEMENTED });
  },

  async unimplemented_service({ channel }) {
    const call = createClient(UnimplementedService, channel).unimplementedCall({});
    await assert.rejects(call, { code: Code.UNIMPLEMENTED });
  },

  async cancel_after_begin({ channel }) {
    using call = channel.openCall(streamingInputCall);
    call.cancel();
    await assert.rejects(call.read(), { code: Code.CANCELLED });
  },

  async cancel_after_first_response({ channel }) {
    using call = channel.openCall(fullDuplexCall);
    await call.write(exchange(27_182, 31_415));
    assertZeros([await call.read()], [31_415]);
    call.cancel();
    await assert.rejects(call.read(), { code: Code.CANCELLED });
  },

  async timeout_on_sleeping_server({ channel }) {
    using call = channel.openCall(fullDuplexCall, { timeoutMs: 1 });
    const outcome = call.write(zeros(27_182)).then(() => call.read());
    await assert.rejects(outcome, { code: Code.DEADLINE_EXCEEDED });
  },
} satisfies Record<string, (session: Session) => Promise<void>>;

export type CaseName = keyof typeof cases;

export const CASE_NAMES = Object.keys(cases) as readonly CaseName[];

function exchange(requestSize: number, replySize: number): OutputRequest {
  return { ...zeros(requestSize), responseParameters: [{ size: replySize }] };
}

async function collect<T>(replies: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const reply of replies) all.push(reply);
  return all;
}

function assertZeros(replies: readonly (WithPayload | undefined)[], sizes: readonly number[]): void {
  const bodies = replies.map((reply) => reply?.payload?.body);
  const received = bodies.map((body) => body?.length);
  assert.deepEqual(received, sizes);
  for (const body of bodies) assert(Buffer.alloc(body?.length ?? 0).equals(body as Uint8Array), 'a reply is not zeros');
}

async function assertEchoesMetadata(call: (options: CallOptions) => Promise<WithPayload[]>): Promise<void> {
  const text = 'test_initial_metadata_value';
  const bytes = Buffer.from('ababab', 'hex');
  const seen: { headers?: Metadata; trailers?: Metadata } = {};
  const replies = await call({
    metadata: { [ECHO_INITIAL]: text, [ECHO_TRAILING]: bytes },
    onHeaders: (headers) => Object.assign(seen, { headers }),
    onTrailers: (trailers) => Object.assign(seen, { trailers }),
  });
  assertZeros(replies, [LARGE_REPLY]);
  assert.deepEqual(seen.headers?.getAll(ECHO_INITIAL), [text]);
  assert.deepEqual(seen.trailers?.getAll(ECHO_TRAILING), [bytes]);
}
