// Serves a page, and the service that it calls over web: and ws:, on one port. Run it with `npm run example:web`.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Code, createServer, createWebHandler, createWebSocketHandler, loadProto, StatusError } from '@switchyard/grpc';
import { bundleForPage } from '@switchyard/tooling';

const PROTO = new URL('../echo.proto', import.meta.url);
const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; base-uri 'none'";

type Note = { text: string; n: number };

const Echo = (await loadProto(PROTO)).service<{
  unary(note: Note): Note;
  down(note: Note): AsyncIterable<Note>;
  bidi(notes: AsyncIterable<Note>): AsyncIterable<Note>;
}>('demo.Echo');

const server = createServer();
server.addService(Echo, {
  unary({ text }) {
    if (text === '') throw new StatusError(Code.INVALID_ARGUMENT, 'the text is empty');
    return { text: text.toUpperCase() };
  },
  async *down({ text, n }) {
    for (let i = 1; i <= n; i++) yield { text: `${text} ${i}` };
  },
  async *bidi(notes) {
    for await (const { text } of notes) yield { text: text.toUpperCase() };
  },
});

const beside = (name: string): URL => new URL(name, import.meta.url);
const files = new Map([
  ['/', { type: 'text/html', text: await readFile(beside('index.html'), 'utf8') }],
  ['/page.css', { type: 'text/css', text: await readFile(beside('page.css'), 'utf8') }],
  [
    '/page.js',
    { type: 'text/javascript', text: await bundleForPage(await readFile(beside('page.js'), 'utf8'), PROTO) },
  ],
]);

const handleCall = createWebHandler(server, { prefix: '/rpc' });
const site = createHttpServer((request, response) =>
  handleCall(request, response, () => {
    const file = files.get(request.url ?? '');
    const headers = { 'content-type': file?.type ?? 'text/plain', 'content-security-policy': POLICY };
    response.writeHead(file === undefined ? 404 : 200, headers).end(file?.text);
  }),
);
site.on('upgrade', createWebSocketHandler(server, { path: '/rpc' }));
await once(site.listen(Number(process.env.PORT ?? 0), '127.0.0.1'), 'listening');
console.log(`listening on http://127.0.0.1:${(site.address() as AddressInfo).port}`);
