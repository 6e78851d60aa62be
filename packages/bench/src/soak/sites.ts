import {
  type Channel,
  type ChannelOptions,
  createChannel,
  createDefaultRegistry,
  createServer,
  type InprocMode,
  type Listener,
  type Server,
  tls,
} from '@switchyard/grpc';
import type { Certificates } from '@switchyard/tooling';
import { type Handlers, Soak } from './service.js';

/** What happens to a server during the run. */
export type Fate = 'lasting' | 'restarted' | 'killed';

/** One way to reach one server. */
export interface Route {
  readonly transport: string;
  readonly fate: Fate;
  readonly address: string;
  readonly certificates?: Certificates;
  readonly mode?: InprocMode;
}

const HANDSHAKE_TIMEOUT_MS = 1000;
const registry = createDefaultRegistry({
  http2: { handshakeTimeoutMs: HANDSHAKE_TIMEOUT_MS },
  shm: { handshakeTimeoutMs: HANDSHAKE_TIMEOUT_MS },
});

export function remoteRoutes(fate: Fate, folder: string, certificates: Certificates): Route[] {
  const name = `soak-${process.pid}-${folder.slice(-6)}-${fate}`;
  // No outgoing connection takes a port of this loopback address, so a server that is down finds its own still free.
  const anyPort = 'tcp:127.0.0.2:0';
  return [
    { fate, transport: 'tcp', address: anyPort },
    { fate, transport: 'tcp with TLS', address: anyPort, certificates },
    { fate, transport: 'unix', address: `unix:${folder}/${fate}.sock` },
    { fate, transport: 'unix-abstract', address: `unix-abstract:${name}` },
    { fate, transport: 'shm', address: `shm:${name}` },
    { fate, transport: 'shm by path', address: `shm:${folder}/${fate}.shm` },
  ];
}

export function inprocRoutes(fate: Fate): Route[] {
  const modes = ['clone', 'reference', 'serialize'] as const;
  return modes.map((mode) => ({ fate, mode, transport: 'inproc', address: `inproc:${fate}-${mode}` }));
}

export function channelFor({ address, certificates, mode }: Route, options: ChannelOptions = {}): Channel {
  return createChannel(address, {
    registry: mode === undefined ? registry : createDefaultRegistry({ inproc: { mode } }),
    credentials: certificates && tls({ ca: certificates.ca, serverName: 'localhost' }),
    backoff: { initialMs: 10, maxMs: 100 },
    ...options,
  });
}

/** A server that can be replaced by another at the same addresses. */
export class Site {
  /** With their real ports, once it has started. */
  routes: readonly Route[];
  readonly #handlers: Handlers;
  #server: Server | undefined;
  #listeners: Listener[] = [];

  constructor(routes: readonly Route[], handlers: Handlers) {
    this.routes = routes;
    this.#handlers = handlers;
  }

  async start(): Promise<void> {
    const server = createServer({ registry });
    server.addService(Soak, this.#handlers, { borrowMessages: this.routes[0]?.fate === 'restarted' });
    this.#server = server;
    this.#listeners = await Promise.all(
      this.routes.map(({ address, certificates }) =>
        server.listen(address, { credentials: certificates && tls(certificates.server) }),
      ),
    );
    this.routes = this.routes.map((route, i) => ({ ...route, address: (this.#listeners[i] as Listener).address }));
  }

  /** The new server starts while the old one drains or closes. */
  async replace(how: 'shutdown' | 'close'): Promise<void> {
    const stopped = this.#server?.[how]();
    await Promise.all(this.#listeners.map((listener) => listener.close()));
    await Promise.all([this.start(), stopped]);
  }

  async stop(): Promise<void> {
    await this.#server?.shutdown();
  }
}
