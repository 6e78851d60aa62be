import {
  bytesCodec,
  type CallHead,
  Code,
  type Codec,
  type Method,
  type MethodCodecs,
  type Service,
  StatusError,
} from '@switchyard/core';
import { HandlerRun } from './handler-run.js';
import type { ServerInterceptor } from './handlers.js';
import type { ServerSettings, ServiceOptions } from './options.js';
import { ReplyForecast } from './reply-room.js';
import { CREATE_RUN, type Outlet, type Run, type ServedCall } from './run.js';
import { type BoundHandler, checkService, findHandler, warnOfStrayHandlers } from './service-checks.js';

/** How to serve one path. */
export interface Route {
  readonly method: Method;
  /** The method's own, or those of the call's content subtype. */
  readonly codecs: MethodCodecs;
  /** The server's, and inside them the service's. */
  readonly interceptors: readonly ServerInterceptor[];
  createRun(call: ServedCall, outlet: Outlet): Run;
  readonly borrowMessages: boolean;
  readonly isKnownMethod: boolean;
  /** Set if every call is refused, whatever its format. */
  readonly isRefusal?: boolean;
  readonly forecast: ReplyForecast;
}

/** Finds the route for each call. There always is one: what nobody serves is routed to a refusal. */
export class Router {
  readonly services: Service[] = [];
  readonly #routes = new Map<string, Route>();
  /** By path, the service whose descriptors tell of the method. An alias has none of its own. */
  readonly #origins = new Map<string, Service>();
  readonly #interceptors: readonly ServerInterceptor[];
  readonly #fallback: BoundHandler | undefined;
  readonly #fallbackForecast = new ReplyForecast();

  constructor({ fallback, interceptors }: ServerSettings) {
    this.#interceptors = interceptors;
    this.#fallback = fallback as BoundHandler | undefined;
  }

  add(service: Service, implementation: object, options: ServiceOptions): void {
    const { aliases = [], borrowMessages = false } = options;
    const interceptors = [...this.#interceptors, ...(options.interceptors ?? [])];
    checkService(service, implementation);
    const names = [service.name, ...aliases];
    const taken = names.find((name, i) => names.indexOf(name) < i || this.services.some((s) => s.name === name));
    if (taken !== undefined) throw new Error(`The service ${taken} is already on this server: add it only once`);

    const served = [service, ...aliases.map((alias) => renamed(service, alias))];
    const routes = served.flatMap(({ methods }) =>
      Object.entries(methods).map(([name, method]): Route => {
        const handle = findHandler(implementation, name, method);
        if (handle === undefined)
          return { ...refusal(method.path, 'is not implemented', interceptors), isKnownMethod: true, isRefusal: true };
        return {
          method,
          codecs: method,
          interceptors,
          createRun: runsOf(handle),
          borrowMessages,
          isKnownMethod: true,
          forecast: new ReplyForecast(),
        };
      }),
    );
    const clash = routes.find(({ method }) => this.#routes.has(method.path));
    if (clash !== undefined) throw new Error(`The path ${clash.method.path} already belongs to another service`);
    for (const route of routes) {
      this.#routes.set(route.method.path, route);
      this.#origins.set(route.method.path, service);
    }
    this.services.push(...served);
    warnOfStrayHandlers(service, implementation);
  }

  has(path: string): boolean {
    return this.#routes.has(path);
  }

  find({ path, contentSubtype, terms }: CallHead): Route {
    const route = this.#routes.get(path);
    if (route === undefined && this.#fallback === undefined) {
      return refusal(path, 'is unknown to this server', this.#interceptors);
    }
    if (route?.isRefusal) return route;
    const objection = terms?.objectionTo(route?.method);
    if (objection !== undefined) return refusal(path, objection, route?.interceptors ?? this.#interceptors);
    if (route === undefined) {
      const codec = contentSubtype ? { ...bytesCodec, contentSubtype } : bytesCodec;
      return rawRoute(path, this.#fallback as BoundHandler, codec, this.#interceptors, this.#fallbackForecast);
    }
    const { method } = route;
    if (contentSubtype === undefined || takesSubtype(method.requestCodec, contentSubtype)) return route;
    const codecs = ownCodecs(method, contentSubtype) ?? terms?.deriveCodecs(method, this.#origins.get(path) as Service);
    if (codecs !== undefined) return { ...route, codecs };
    const format =
      terms === undefined ? `application/grpc+${contentSubtype}` : `${contentSubtype}; add it to its codecs`;
    return refusal(path, `does not take ${format}`, route.interceptors);
  }
}

function ownCodecs({ codecs }: Method, subtype: string): MethodCodecs | undefined {
  return codecs !== undefined && Object.hasOwn(codecs, subtype) ? codecs[subtype] : undefined;
}

function takesSubtype(codec: Codec, subtype: string): boolean {
  return codec === bytesCodec || subtype === (codec.contentSubtype ?? 'proto');
}

function runsOf(handle: BoundHandler): Route['createRun'] {
  return Reflect.get(handle, CREATE_RUN) ?? ((call, outlet) => new HandlerRun(call, outlet, handle));
}

function rawRoute(
  path: string,
  handle: BoundHandler,
  codec: Codec,
  interceptors: Route['interceptors'],
  forecast = new ReplyForecast(),
): Route {
  const method = { path, requestStream: true, responseStream: true, requestCodec: codec, responseCodec: codec };
  return {
    method,
    codecs: method,
    interceptors,
    createRun: runsOf(handle),
    borrowMessages: false,
    isKnownMethod: false,
    forecast,
  };
}

function refusal(path: string, problem: string, interceptors: Route['interceptors']): Route {
  const refuse = (): never => {
    throw new StatusError(Code.UNIMPLEMENTED, `the method ${path} ${problem}`);
  };
  return rawRoute(path, refuse, bytesCodec, interceptors);
}

/** The descriptors are left out, since they describe the original name. */
function renamed(service: Service, name: string): Service {
  const methods = Object.entries(service.methods).map(([key, method]) => [
    key,
    { ...method, path: `/${name}${method.path.slice(method.path.lastIndexOf('/'))}` },
  ]);
  return { name, methods: Object.fromEntries(methods) };
}
