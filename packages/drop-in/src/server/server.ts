import { OWNER } from '@switchyard/core/internal';
import type { RunningServer } from '@switchyard/server/internal';
import { openServer } from '../runtime/open-server.js';
import { readerOf } from '../runtime/settings.js';
import { keepName } from '../values/class-name.js';
import type { Deserialize, Serialize, ServiceDefinition } from '../values/definitions.js';
import type { ChannelOptions } from '../values/options.js';
import type { HandleCall, UntypedServiceImplementation } from './calls.js';
import { type Handler, runsOf, typeOf, unimplemented } from './handlers.js';
import type { ConnectionInjector } from './injector.js';
import type { ServerInterceptor } from './interceptors.js';
import { Ports } from './ports.js';
import { ServerCredentials } from './server-credentials.js';

/** What holds for a whole server. */
export interface ServerOptions extends ChannelOptions {
  interceptors?: ServerInterceptor[];
}

/** Serves services on any number of addresses, of any type that Switchyard has. */
export class Server {
  static {
    keepName(Server, 'Server');
  }

  /** Tracers reach for this by name. */
  private readonly handlers = new Map<string, Handler>();
  private readonly running: RunningServer;
  private readonly ports: Ports;
  private started = false;
  private shutdown = false;

  constructor(options?: ServerOptions) {
    const read = readerOf(options ?? {});
    this.running = openServer(read, runsOf(this.handlers, options?.interceptors ?? []));
    this.ports = new Ports(this.running, read);
  }

  /** A method that the implementation leaves out answers UNIMPLEMENTED. */
  addService(service: ServiceDefinition, implementation: UntypedServiceImplementation): void {
    if (!isObject(service) || !isObject(implementation))
      throw new Error('addService() requires two objects as arguments');
    const methods = Object.entries(service);
    if (methods.length === 0) throw new Error('Cannot add an empty service to a server');
    for (const [name, method] of methods) {
      const { path, originalName = name } = method;
      const handler =
        (implementation[name] ?? implementation[originalName])?.bind(implementation) ?? unimplemented(name);
      if (!this.register(path, handler, method.responseSerialize, method.requestDeserialize, typeOf(method))) {
        throw new Error(`Method handler for ${path} already provided.`);
      }
    }
  }

  removeService(service: ServiceDefinition): void {
    if (!isObject(service)) throw new Error('removeService() requires object as argument');
    for (const { path } of Object.values(service)) this.unregister(path);
  }

  /** Serves one path, unless it is taken. `type` is `unary`, `clientStream`, `serverStream` or `bidi`. */
  register<Request, Response>(
    path: string,
    func: HandleCall<Request, Response>,
    serialize: Serialize<Response>,
    deserialize: Deserialize<Request>,
    type: string,
  ): boolean {
    if (this.handlers.has(path)) return false;
    this.handlers.set(path, { func, serialize: serialize as Serialize<unknown>, deserialize, type, path });
    return true;
  }

  unregister(path: string): boolean {
    return this.handlers.delete(path);
  }

  /** Listens on `host:port` or on any Switchyard address. The port is 1 for an address that has none. */
  bindAsync(
    address: string,
    credentials: ServerCredentials,
    callback: (error: Error | null, port: number) => void,
  ): void {
    if (this.shutdown) throw new Error('bindAsync called after shutdown');
    if (typeof address !== 'string') throw new TypeError('port must be a string');
    checkCredentials(credentials);
    if (typeof callback !== 'function') throw new TypeError('callback must be a function');
    this.ports.bind(address, credentials).then(
      (port) => process.nextTick(callback, null, port),
      (error) => process.nextTick(callback, error, 0),
    );
  }

  /** Stops listening on an address, and lets the calls that came in there finish. */
  unbind(address: string): void {
    this.ports.unbind(address);
  }

  /** Drains the connections of an address, and cancels what they still carry after the grace. It goes on listening. */
  drain(address: string, graceTimeMs: number): void {
    this.ports.drain(address, graceTimeMs);
  }

  createConnectionInjector(credentials: ServerCredentials): ConnectionInjector {
    checkCredentials(credentials);
    return this.ports.createInjector(credentials);
  }

  /** @deprecated A server serves as soon as it is bound. */
  start(): void {
    if (this.shutdown || !this.ports.isListening) throw new Error('server must be bound in order to start');
    if (this.started) throw new Error('server is already started');
    this.started = true;
  }

  /** Stops listening, and calls back once the open calls have finished. */
  tryShutdown(callback: (error?: Error) => void): void {
    this.shutdown = true;
    this.running.shutdown().then(
      () => process.nextTick(callback),
      (error) => process.nextTick(callback, error),
    );
  }

  /** Stops listening and cancels the open calls. */
  forceShutdown(): void {
    this.shutdown = true;
    void this.running.close();
  }

  getChannelzRef(): { kind: 'server'; id: number; name: string } {
    return { kind: 'server', id: this.running[OWNER].id, name: '' };
  }

  /** Throws, as in grpc-js. */
  bind(_address: string, _credentials: ServerCredentials): never {
    throw new Error('Not implemented. Use bindAsync() instead');
  }

  /** Throws, as in grpc-js. */
  addProtoService(): never {
    throw new Error('Not implemented. Use addService() instead');
  }

  /** Throws, as in grpc-js. */
  addHttp2Port(): never {
    throw new Error('Not yet implemented');
  }
}

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

function checkCredentials(credentials: ServerCredentials): void {
  if (!(credentials instanceof ServerCredentials)) throw new TypeError('creds must be a ServerCredentials object');
}
