import { loadProto } from '@switchyard/protobuf';
import { exactly, withClient } from '../harness.js';

interface Question {
  n: number;
  text: string;
  bigId: string;
}
interface Answer {
  text: string;
  count: number;
}
interface Echo {
  unary(question: Question): Answer;
  down(question: Question): AsyncIterable<Answer>;
  up(questions: AsyncIterable<Question>): Promise<Answer>;
  bidi(questions: AsyncIterable<Question>): AsyncIterable<Answer>;
}

const proto = await loadProto(new URL('../protos/echo.proto', import.meta.url));
export const service = proto.service<Echo>('demo.Echo');

/** With no types at all, any method can be served and called, and nothing is `any`. */
export const untyped = () =>
  withClient(proto.service('demo.Echo'), { unary: ({ text }) => ({ text }) }, async (client) =>
    exactly<unknown>()((await client.unary?.({ text: 'hi' }))?.text),
  );

export const bigId = '42';
export { asIs as answer, asIs as question } from '../harness.js';
export type { Answer, Question };
