// `ws:host:port`: gRPC through a WebSocket, for paths that pass nothing else. With tls(), TLS runs inside it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { createDuplexTransport } from '@switchyard/grpc/transport';
import { createWebSocketStream, WebSocket, WebSocketServer } from 'ws';

function parse(endpoint: string): { host: string; port: number } {
  const [, host, port] = /^([\w.-]+):(\d+)$/.exec(endpoint) ?? [];
  if (host === undefined || Number(port) > 65_535) throw new TypeError('write ws:host:port, as in ws:127.0.0.1:8080');
  return { host, port: Number(port) };
}

export default createDuplexTransport({
  type: 'ws',
  validate: parse,
  isLocal: (endpoint) => ['localhost', '127.0.0.1'].includes(parse(endpoint).host),

  async dial(endpoint, { signal }) {
    // A client's link must not keep the process alive.
    const createConnection = () => connect(parse(endpoint)).unref();
    const socket = new WebSocket(`ws://${endpoint}`, { createConnection, perMessageDeflate: false });
    // Made at once, because the server's first message can arrive together with its answer to the upgrade.
    const link = createWebSocketStream(socket).on('error', () => {});
    try {
      await once(socket, 'open', { signal });
    } catch (error) {
      link.destroy();
      throw error;
    }
    return link;
  },

  async listen(endpoint, accept) {
    const { host, port } = parse(endpoint);
    const server = createServer((_request, response) => response.writeHead(426).end('Use a WebSocket\n'));
    await once(server.listen(port, host), 'listening');
    // Any web page may open a WebSocket to this machine. Browsers, unlike our clients, say where they come from.
    const verifyClient = ({ origin }: { origin?: string }): boolean => origin === undefined;
    new WebSocketServer({ server, verifyClient }).on('connection', (socket) => accept(createWebSocketStream(socket)));
    return {
      endpoint: `${host}:${(server.address() as AddressInfo).port}`,
      // Connections that have become WebSockets are no longer the HTTP server's, and live on.
      close: () => server.close().closeAllConnections(),
    };
  },
});

/** For `switchyard conformance`. */
export const conformance = { address: (): string => 'ws:127.0.0.1:0' };
