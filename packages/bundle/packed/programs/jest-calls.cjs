// A test file for Jest, whose globals are not those of Node's own modules.
const { mkdir, readFile, writeFile } = require('node:fs/promises');
const serveAndCall = require('./calls.cjs');

// One copy of this file fakes the timers before the library loads, as `fakeTimers: { enableGlobally: true }` does.
if (__filename.includes('faked')) jest.useFakeTimers();
const library = require('@switchyard/grpc');
const { Code, createChannel, createClient, createServer, loadProtoSync, tls } = library;

const Echo = loadProtoSync('echo.proto').service('demo.Echo');
const ADDRESSES = ['tcp:127.0.0.1:0', 'unix:jest.sock', 'inproc:jest', `shm:jest-${process.pid}`];

jest.setTimeout(40_000);

let server;
afterEach(() => server?.close());

describe.each(['useFakeTimers', 'useRealTimers'])('after %s()', (choice) => {
  beforeEach(() => void jest[choice]());
  test.each([...ADDRESSES, 'tls:127.0.0.1:0'])('calls work over %s', (address) => serveAndCall(library, address));
});

test.each(ADDRESSES)('a deadline follows the fake clock over %s', async (address) => {
  jest.useFakeTimers();
  server = createServer();
  const started = new Promise((resolve) => server.addService(Echo, { unary: () => new Promise(resolve) }));
  const client = createClient(Echo, createChannel((await server.listen(address)).address));
  const reply = client.unary({}, { timeoutMs: 3_600_000 });
  await started;
  jest.advanceTimersByTime(3_600_000);
  await expect(reply).rejects.toMatchObject({ code: Code.DEADLINE_EXCEEDED });
});

test("objects and errors from Node's own realm are understood", async () => {
  jest.useRealTimers();
  const foreign = structuredClone;
  server = createServer(foreign({ keepalive: { intervalMs: 60_000 } }));
  server.addService(Echo, { unary: (note, { metadata }) => foreign({ n: note.n, text: metadata.get('id') }) });
  const { address } = await server.listen('tcp:127.0.0.1:0', foreign({}));
  const credentials = Object.assign(foreign({}), { unix: tls({ ca: await readFile('ca.pem') }) });
  const serviceConfig = foreign({ methodConfig: [{ name: [{}], timeout: '30s' }] });
  const channel = createChannel(foreign([address]), { credentials, serviceConfig });
  const reply = await createClient(Echo, channel).unary(foreign({ n: 1 }), foreign({ metadata: { id: 'a' } }));
  expect(reply).toStrictEqual({ n: 1, text: 'a', payload: Buffer.alloc(0) });

  const mistaken = createClient(Echo, channel, {
    interceptors: [(_call, next) => next({ onResponse: (note) => foreign(new Set()).add(note) })],
  });
  await expect(mistaken.unary({})).rejects.toThrow('returned a Set');
  await expect(createServer().listen(address)).rejects.toThrow(/EADDRINUSE|in use/);
  channel.close();
  await server.close();
  // Node reports the failures of a name's several addresses in one error, which has no message of its own.
  const nobody = createClient(Echo, createChannel(address.replace('127.0.0.1', 'localhost')));
  await expect(nobody.unary({})).rejects.toThrow('ECONNREFUSED');
});

test('a plugin that the environment names is found by its package exports', async () => {
  await mkdir('node_modules/plugin', { recursive: true });
  await writeFile('node_modules/plugin/package.json', '{ "exports": { ".": { "import": "./main.cjs" } } }');
  await writeFile(
    'node_modules/plugin/main.cjs',
    `const { createMessageTransport } = require('@switchyard/grpc/transport');
    module.exports = createMessageTransport({ type: 'mine', dial() {} });`,
  );
  process.env.SWITCHYARD_PLUGINS = 'plugin';
  try {
    expect(library.createDefaultRegistry().get('mine').type).toBe('mine');
  } finally {
    delete process.env.SWITCHYARD_PLUGINS;
  }
});
