import type { Client } from '@switchyard/client';
import { fromGrpcJs } from '@switchyard/protobuf';
import type { Implementation } from '@switchyard/server';
import { collect, exactly, texts, withClient } from './harness.js';
import { Answer, EchoClient, EchoService, Question } from './ts-proto/echo.js';

export const service = fromGrpcJs(EchoService);
exactly<typeof service.methods.up>()(fromGrpcJs(EchoClient).methods.up);

const handlers: Implementation<typeof service.methods> = {
  unary: (question) => Answer.create({ text: `${exactly<Question>()(question).text} ${question.bigId}` }),
  async *down({ n }) {
    for (let i = 0; i < n; i++) yield Answer.create({ text: `${i}` });
  },
  up: async (questions) =>
    Answer.create({ text: (await texts(exactly<AsyncIterable<Question>>()(questions))).join('') }),
  async *bidi(questions) {
    for await (const { text } of questions) yield Answer.create({ text: text.toUpperCase() });
  },
};

export const run = () =>
  withClient(service, handlers, async (client) => ({
    unary: exactly<Answer>()(await client.unary(Question.create({ text: 'hi', bigId: 42 }))).text,
    down: await texts(client.down(Question.create({ n: 2 }))),
    up: (await client.up([Question.create({ text: 'a' }), Question.create({ text: 'b' })])).text,
    bidi: exactly<Answer[]>()(await collect(client.bidi([Question.create({ text: 'c' })]))).map(({ text }) => text),
  }));

export function mistakes(
  client: Client<typeof service.methods>,
  question: Question,
): Implementation<typeof service.methods> {
  // @ts-expect-error: no such method
  client.sideways(question);
  // @ts-expect-error: no such field
  client.unary({ ...question, txet: '' });
  // @ts-expect-error: the wrong type of value
  client.unary({ ...question, n: 'one' });
  // @ts-expect-error: one request, where a stream is due
  client.up(question);
  // @ts-expect-error: a stream is not a promise
  client.down(question).then();
  return {
    // @ts-expect-error: the wrong type of value
    unary: () => ({ text: 1, count: 1 }),
    // @ts-expect-error: one reply, where a stream is due
    down: () => ({ text: '', count: 1 }),
  };
}
