import { bytesCodec, type CallHead, Code, type Codec, type Method, type Service, StatusError } from '@switchyard/core';
import type { FallbackHandler, HandlerContext } from './handlers.js';
import type { ServiceOptions } from './options.js';

/** How to serve one path. */
export interface Route {
  readonly method: Method;
  readonly handle: (request: never, context: HandlerContext) => unknown;
  readonly borrowMessages: boolean;
  readonly isKnownMethod: boolean;
}

/** Finds the route for each call. There always is one: what nobody serves is routed to a refusal. */
export class Router {
  readonly services: Service[] = [];
  readonly #routes = new Map<string, Route>();
  readonly #fallback: FallbackHandler | undefined;

  constructor(fallback: FallbackHandler | undefined) {
    this.#fallback = fallback;
  }

  add(service: Service, implementation: object, { aliases = [], borrowMessages = false }: ServiceOptions): void {
    checkService(service, implementation);
    const names = [service.name, ...aliases];
    const taken = names.find((name, i) => names.indexOf(name) < i || this.services.some((s) => s.name === name));
    if (taken !== undefined) throw new Error(`The service ${taken} is already on this server: add it only once`);

    const served = [service, ...aliases.map((alias) => renamed(service, alias))];
    const routes = served.flatMap(({ methods }) =>
      Object.entries(methods).map(([name, method]): Route => {
        const handle = findHandler(implementation, name);
        if (handle === undefined) return { ...refusal(method.path, 'is not implemented'), isKnownMethod: true };
        return { method, handle, borrowMessages, isKnownMethod: true };
      }),
    );
    for (const route of routes) this.#routes.set(route.method.path, route);
    this.services.push(...served);
  }

  find({ path, contentSubtype }: CallHead): Route {
    const route = this.#routes.get(path);
    if (route === undefined) {
      if (this.#fallback === undefined) return refusal(path, 'is unknown to this server');
      return rawRoute(path, this.#fallback, contentSubtype ? { ...bytesCodec, contentSubtype } : bytesCodec);
    }
    if (contentSubtype === undefined || takesSubtype(route.method.requestCodec, contentSubtype)) return route;
    return refusal(path, `does not take application/grpc+${contentSubtype}`);
  }
}

function takesSubtype(codec: Codec, subtype: string): boolean {
  return codec === bytesCodec || subtype === (codec.contentSubtype ?? 'proto');
}

function rawRoute(path: string, handle: Route['handle'], codec: Codec): Route {
  const method = { path, requestStream: true, responseStream: true, requestCodec: codec, responseCodec: codec };
  return { method, handle, borrowMessages: false, isKnownMethod: false };
}

function refusal(path: string, problem: string): Route {
  const refuse = (): never => {
    throw new StatusError(Code.UNIMPLEMENTED, `the method ${path} ${problem}`);
  };
  return rawRoute(path, refuse, bytesCodec);
}

/** The descriptors are left out, since they describe the original name. */
function renamed(service: Service, name: string): Service {
  const methods = Object.entries(service.methods).map(([key, method]) => [
    key,
    { ...method, path: `/${name}${method.path.slice(method.path.lastIndexOf('/'))}` },
  ]);
  return { name, methods: Object.fromEntries(methods) };
}

function checkService(service: Service, implementation: object): void {
  if (typeof service?.name !== 'string' || typeof service.methods !== 'object') {
    throw new TypeError('addService() takes a service first, such as (await loadProto(file)).service(name)');
  }
  if (typeof implementation !== 'object' || implementation === null) {
    throw new TypeError(`The implementation of ${service.name} must be an object that has its handlers`);
  }
  // Other members are allowed, but one that differs from a method only in case or underscores is a slip.
  const loosely = (name: string): string => name.replaceAll('_', '').toLowerCase();
  for (const name of Object.keys(service.methods)) {
    const slip = Object.keys(implementation).find((key) => key !== name && loosely(key) === loosely(name));
    if (slip !== undefined && !(name in implementation) && !(slip in service.methods)) {
      throw new TypeError(`${service.name} has no method "${slip}": name the handler "${name}"`);
    }
  }
}

function findHandler(implementation: object, name: string): Route['handle'] | undefined {
  const handler: unknown = Reflect.get(implementation, name);
  if (handler === undefined || handler === Reflect.get(Object.prototype, name)) return undefined;
  if (typeof handler !== 'function') throw new TypeError(`The handler "${name}" must be a function`);
  return handler.bind(implementation);
}
