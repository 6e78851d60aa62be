import { createServer, loadProto, type Server } from '@switchyard/grpc';

export const Echo = (await loadProto(new URL('../echo.proto', import.meta.url))).service('demo.Echo');

/** One implementation, which knows nothing of the transports that it is served on. */
export function createEchoServer(): Server {
  const server = createServer();
  server.addService(Echo, {
    async unary(note) {
      return note;
    },
    async *down(note) {
      for (let n = 1; n <= Number(note.n); n++) yield { n };
    },
    async up(notes) {
      let sum = 0;
      for await (const note of notes) sum += Number(note.n);
      return { n: sum };
    },
    async *bidi(notes) {
      for await (const note of notes) yield { text: String(note.text).toUpperCase() };
    },
  });
  return server;
}
