// generated-code.test.ts puts a copy of this program beside each binding.ts, generates the code that those import,
// type-checks it all and runs it.

import type { Client } from '@switchyard/client';
import type { Implementation } from '@switchyard/server';
import { collect, exactly, texts, withClient } from '../harness.js';
import { type Answer, answer, bigId, type Question, question, service } from './binding.js';

export { service };

const handlers: Implementation<typeof service.methods> = {
  unary: (request) => answer({ text: `${exactly<Question>()(request).text} ${request.bigId}` }),
  async *down({ n }) {
    for (let i = 0; i < n; i++) yield answer({ text: `${i}` });
  },
  up: async (questions) => answer({ text: (await texts(exactly<AsyncIterable<Question>>()(questions))).join('') }),
  async *bidi(questions) {
    for await (const { text } of questions) yield answer({ text: text.toUpperCase() });
  },
};

export const run = () =>
  withClient(service, handlers, async (client) => ({
    unary: exactly<Answer>()(await client.unary(question({ text: 'hi', bigId }))).text,
    down: await texts(client.down(question({ n: 2 }))),
    up: (await client.up([question({ text: 'a' }), question({ text: 'b' })])).text,
    bidi: exactly<Answer[]>()(await collect(client.bidi([question({ text: 'c' })]))).map(({ text }) => text),
  }));

export function mistakes(
  client: Client<typeof service.methods>,
  request: Question,
): Implementation<typeof service.methods> {
  // @ts-expect-error: no such method
  client.sideways(request);
  // @ts-expect-error: no such field
  client.unary({ ...request, txet: '' });
  // @ts-expect-error: the wrong type of value
  client.unary({ ...request, n: 'one' });
  // @ts-expect-error: one request, where a stream is due
  client.up(request);
  // @ts-expect-error: a stream is not a promise
  client.down(request).then();
  return {
    // @ts-expect-error: the wrong type of value
    unary: () => ({ text: 1, count: 1 }),
    // @ts-expect-error: one reply, where a stream is due
    down: () => ({ text: '', count: 1 }),
  };
}
