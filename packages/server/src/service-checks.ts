import type { Codec, Method, Service } from '@switchyard/core';
import type { HandlerContext } from './handlers.js';
import { CREATE_RUN } from './run.js';

export type BoundHandler = (request: never, context: HandlerContext) => unknown;

/** Refuses, when a service is added, the slips that would otherwise show only at some later call. */
export function checkService(service: Service, implementation: object): void {
  if (typeof service?.name !== 'string' || typeof service.methods !== 'object' || service.methods === null) {
    throw new TypeError('addService() takes a service first, such as (await loadProto(file)).service(name)');
  }
  if (typeof implementation !== 'object' || implementation === null) {
    throw new TypeError(`The implementation of ${service.name} must be an object that has its handlers`);
  }
  const members = membersOf(implementation);
  for (const [name, method] of Object.entries(service.methods)) {
    if (!/^\/[^/]+\/[^/]+$/.test(method?.path) || !isCodec(method.requestCodec) || !isCodec(method.responseCodec)) {
      throw new TypeError(
        `The method "${name}" of ${service.name} needs a path such as "/package.Service/Method", ` +
          'and a requestCodec and a responseCodec that have encode() and decode()',
      );
    }
    // Other members are allowed, but one that differs from a method only in case or underscores is a slip.
    const slip = members.find((key) => loosely(key) === loosely(name) && !(key in service.methods));
    if (slip !== undefined && !(name in implementation)) {
      throw new TypeError(`${service.name} has no method "${slip}": name the handler "${name}"`);
    }
  }
}

export function findHandler(implementation: object, name: string, method: Method): BoundHandler | undefined {
  const handler: unknown = Reflect.get(implementation, name);
  if (handler === undefined || handler === Reflect.get(Object.prototype, name)) return undefined;
  if (typeof handler !== 'function') throw new TypeError(`The handler "${name}" must be a function`);
  if (CREATE_RUN in handler) return handler as unknown as BoundHandler;
  const bound: BoundHandler = handler.bind(implementation);
  if (method.responseStream || !Object.prototype.toString.call(handler).includes('Generator')) return bound;
  throw new TypeError(`${method.path} has one reply, so its handler "${name}" must return it and not be a generator`);
}

function isCodec(codec: Partial<Codec> | undefined): boolean {
  return typeof codec?.encode === 'function' && typeof codec.decode === 'function';
}

function loosely(name: string): string {
  return name.replaceAll('_', '').toLowerCase();
}

/** The names of the object's members, and of those that it inherits from its classes. */
function membersOf(object: object | null): string[] {
  if (object === null || object === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(object), ...membersOf(Object.getPrototypeOf(object))];
}
