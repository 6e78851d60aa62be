// `frozen-server`: stops itself just after it has accepted a link. `fake-tick`: dials with `process.nextTick` faked.
import { once } from 'node:events';
import { createServer as createSocketServer } from 'node:net';
import { createChannel, createRegistry, createServer, tls } from '@switchyard/grpc';
import { createDuplexTransport } from '@switchyard/transport-http2';

async function frozenServer() {
  async function listen(_, accept) {
    const server = createSocketServer((socket) => {
      accept(socket);
      process.kill(process.pid, 'SIGSTOP');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return { endpoint: String(server.address().port), close: () => server.close() };
  }
  const transport = createDuplexTransport({ type: 'port', isLocal: true, listen, http2: { handshakeTimeoutMs: 200 } });
  process.send((await createServer({ registry: createRegistry([transport]) }).listen('port:0')).address);
}

async function fakeTick() {
  const [cases] = await once(process, 'message');
  const { nextTick } = process;
  process.nextTick = () => {};
  const states = [];
  for (const { address, ca } of cases) {
    const channel = createChannel(address, { credentials: ca && tls({ ca }) });
    const holder = setInterval(() => {}, 1000);
    states.push(
      await new Promise((resolve) => {
        channel.watchState((state) => state === 'CONNECTING' || resolve(state));
        channel.connect();
      }),
    );
    clearInterval(holder);
  }
  process.nextTick = nextTick;
  process.send(states);
}

await (process.argv[2] === 'frozen-server' ? frozenServer() : fakeTick());
