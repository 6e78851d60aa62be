import { setTimeout as sleep } from 'node:timers/promises';
import { Code, type HandlerContext, type Implementation, StatusError } from '@switchyard/grpc';
import {
  ECHO_INITIAL,
  ECHO_TRAILING,
  type EchoStatus,
  type Flag,
  type OutputRequest,
  type TestMethods,
  type WithPayload,
  zeros,
} from './service.js';

/** The client picks the size of each reply, so it needs a limit. */
const MAX_REPLY_BYTES = 16 * 1024 * 1024;

export const handlers: Implementation<TestMethods> = {
  emptyCall: () => ({}),

  unaryCall(request, context) {
    echoMetadata(context);
    checkCompressed(request.expectCompressed, context);
    echoStatus(request.responseStatus);
    if (request.responseCompressed?.value) context.compression = 'gzip';
    return replyOfSize(request.responseSize ?? 0);
  },

  streamingOutputCall(request, context) {
    if (request.responseParameters?.some(({ compressed }) => compressed?.value)) context.compression = 'gzip';
    return repliesTo(request, context);
  },

  async streamingInputCall(requests, context) {
    let aggregatedPayloadSize = 0;
    for await (const request of requests) {
      checkCompressed(request.expectCompressed, context);
      aggregatedPayloadSize += request.payload?.body.length ?? 0;
    }
    return { aggregatedPayloadSize };
  },

  async *fullDuplexCall(requests, context) {
    echoMetadata(context);
    for await (const request of requests) yield* repliesTo(request, context);
  },
};

async function* repliesTo(request: OutputRequest, context: HandlerContext): AsyncGenerator<WithPayload> {
  echoStatus(request.responseStatus);
  for (const { size, intervalUs, compressed } of request.responseParameters ?? []) {
    if (intervalUs) await sleep(intervalUs / 1000, undefined, { signal: context.signal });
    context.compressReplies = compressed?.value === true;
    yield replyOfSize(size);
  }
}

function replyOfSize(size: number): WithPayload {
  if (size >= 0 && size <= MAX_REPLY_BYTES) return zeros(size);
  throw new StatusError(Code.INVALID_ARGUMENT, `a reply must have 0 to ${MAX_REPLY_BYTES} bytes, not ${size}`);
}

function echoMetadata({ metadata, headers, trailers }: HandlerContext): void {
  for (const value of metadata.getAll(ECHO_INITIAL)) headers.append(ECHO_INITIAL, value);
  for (const value of metadata.getAll(ECHO_TRAILING)) trailers.append(ECHO_TRAILING, value);
}

function echoStatus(status: EchoStatus | undefined): void {
  if (status?.code) throw new StatusError(status.code as Code, status.message);
}

function checkCompressed(expected: Flag | undefined, context: HandlerContext): void {
  if (expected?.value && !context.wasRequestCompressed) {
    throw new StatusError(Code.INVALID_ARGUMENT, 'the request should have been compressed');
  }
}
