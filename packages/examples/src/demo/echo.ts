import { createServer, loadProto, type Server } from '@switchyard/grpc';

interface Note {
  payload: Uint8Array;
  n: number;
  text: string;
}

interface EchoApi {
  unary(note: Note): Note;
  down(note: Note): AsyncIterable<Note>;
  up(notes: AsyncIterable<Note>): Note;
  bidi(notes: AsyncIterable<Note>): AsyncIterable<Note>;
}

export const Echo = (await loadProto(new URL('../echo.proto', import.meta.url))).service<EchoApi>('demo.Echo');

/** One implementation, which knows nothing of the transports that it is served on. */
export function createEchoServer(): Server {
  const server = createServer();
  server.addService(Echo, {
    async unary(note) {
      return note;
    },
    async *down(note) {
      for (let n = 1; n <= note.n; n++) yield { n };
    },
    async up(notes) {
      let sum = 0;
      for await (const note of notes) sum += note.n;
      return { n: sum };
    },
    async *bidi(notes) {
      for await (const note of notes) yield { text: note.text.toUpperCase() };
    },
  });
  return server;
}
