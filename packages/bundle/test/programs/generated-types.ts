// Type-checked beside generated code, and never run.
import {
  createChannel,
  createClient,
  createServer,
  fromStruct,
  fromTimestamp,
  packAny,
  toDuration,
  toStruct,
  unpackAny,
} from '@switchyard/grpc';
import {
  type Object as Awkward,
  class as Class,
  type InheritedInit,
  type Many,
  type ObjectInit,
} from './awkward/names.js';
import { type Answer, type AnswerInit, Echo, Question } from './plain/echo.js';
import type { All as Two, AllInit as TwoInit } from './plain/proto2.js';
import type { All, AllInit, WellKnown, WellKnownInit } from './plain/proto3.js';
import type { All as Sparse, AllInit as SparseInit } from './sparse/proto3.js';

export async function call(): Promise<string> {
  createServer().addService(Echo, { unary: ({ text, bigId }) => ({ text: text + bigId, agreed: true }) });
  const client = createClient(Echo, createChannel('inproc:a'));
  // @ts-expect-error: no such field
  await client.unary({ txet: '' });
  // @ts-expect-error: no such name
  await client.unary({ mood: 'CROSS' });
  const answer: Answer = await client.unary({ askedAt: new Date(), bigId: 1n, mood: 'GLAD', text: undefined });
  return answer.verdict === 'objection' ? answer.objection : String(answer.agreed);
}

// @ts-expect-error: two members of a oneof
export const both: AnswerInit = { agreed: true, objection: '' };
// @ts-expect-error: a required field is missing
export const lacking: TwoInit = {};
export const inherited: ObjectInit = { class: Class.decode(new Uint8Array()) };
export const inheritedOneofs: InheritedInit[] = [{}, { plain: 1 }, { valueOf: 1 }];
// @ts-expect-error: two members of a oneof
export const bothInherited: InheritedInit = { plain: 1, valueOf: 1 };

/** Whatever is received may be sent. */
export const echoes = (...all: [All, Two, Sparse, Awkward]): [AllInit, TwoInit, SparseInit, ObjectInit] => all;
export const received = (all: Sparse, many: Many): [bigint | undefined, number | undefined, number | undefined] => [
  all.one_int64,
  all.size,
  many.i1,
];

export function wellKnown({ struct, any }: WellKnown): WellKnownInit {
  const askedAt: Date | undefined = fromTimestamp(unpackAny(Question, any)?.askedAt);
  return { struct: toStruct({ ...fromStruct(struct) }), duration: toDuration(1), any: packAny(Question, { askedAt }) };
}
