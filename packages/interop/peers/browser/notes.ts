// One service, which is served on Node and in a Web Worker.
import { Code, jsonCodec, StatusError } from '@switchyard/core';

const json = jsonCodec();
const method = (name, requestStream, responseStream) => ({
  path: `/browser.Notes/${name}`,
  requestStream,
  responseStream,
  requestCodec: json,
  responseCodec: json,
});

export const Notes = {
  name: 'browser.Notes',
  methods: {
    unary: method('Unary', false, false),
    down: method('Down', false, true),
    up: method('Up', true, false),
    bidi: method('Bidi', true, true),
    flood: method('Flood', false, true),
    flooded: method('Flooded', false, false),
  },
};

let flooded = 0;

export const handlers = {
  unary(text, { metadata }) {
    if (text === 'missing') throw new StatusError(Code.NOT_FOUND, 'no such note: é', { trailers: metadata });
    return text;
  },
  down: (text) => text.split(' '),
  async up(texts) {
    const all = [];
    for await (const text of texts) all.push(text);
    return all.join(' ');
  },
  async *bidi(texts) {
    for await (const text of texts) yield text.toUpperCase();
  },
  *flood(count) {
    for (flooded = 0; flooded < count; flooded++) yield 'x'.repeat(16 * 1024);
  },
  flooded: () => flooded,
};
