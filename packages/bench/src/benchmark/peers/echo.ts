import type { Note } from './library.js';

/** The echo service, for libraries whose handlers are plain asynchronous functions. */
export const echo = {
  async unary(note: Note): Promise<Note> {
    return note;
  },
  async *down({ payload, text }: Note): AsyncIterable<Note> {
    for (let n = 0; ; n++) yield { payload, n, text };
  },
  async up(notes: AsyncIterable<Note>): Promise<Note> {
    let n = 0;
    for await (const _ of notes) n++;
    return { payload: Buffer.alloc(0), n, text: '' };
  },
  async *bidi(notes: AsyncIterable<Note>): AsyncIterable<Note> {
    for await (const note of notes) yield note;
  },
};
