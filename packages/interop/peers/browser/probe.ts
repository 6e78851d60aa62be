// A service whose request says how the call should end.
import { once } from 'node:events';
import { Code, StatusError } from '@switchyard/grpc';

export const PROBE_PROTO = `syntax = "proto3"; package probe;
  service Probe {
    rpc One(Text) returns (Text) { option idempotency_level = NO_SIDE_EFFECTS; }
    rpc Many(Text) returns (stream Text);
  }
  message Text { string text = 1; }`;

export const DETAIL = { typeUrl: 'type.googleapis.com/google.protobuf.StringValue', value: Buffer.from('\n\x03why') };

/** The calls whose handlers wait to be cancelled. */
export const waiting = new Set();

async function answer({ text }, context) {
  context.trailers.set('x-late', '2');
  if (text === 'fail') throw new StatusError(Code.NOT_FOUND, 'no café', { details: [DETAIL] });
  if (text === 'wait' && !context.signal.aborted) {
    waiting.add(context);
    await once(context.signal, 'abort');
    waiting.delete(context);
  }
  return { text: text === 'deadline' ? String(context.deadline - Date.now()) : text };
}

export const probeHandlers = {
  one(request, context) {
    context.headers.set('x-early', '1');
    return answer(request, context);
  },
  async *many(request, context) {
    context.headers.set('x-early', '1');
    yield request;
    yield await answer(request, context);
  },
};
