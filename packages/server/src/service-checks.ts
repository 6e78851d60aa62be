import type { Codec, Method, Service } from '@switchyard/core';
import { printable, warn } from '@switchyard/core/internal';
import type { HandlerContext } from './handlers.js';
import { CREATE_RUN } from './run.js';

export type BoundHandler = (request: never, context: HandlerContext) => unknown;

/** Shorter names are often one letter from another word. */
const MIN_TELLING_LENGTH = 6;

/** Refuses, when a service is added, the slips that would otherwise show only at some later call. */
export function checkService(service: Service, implementation: object): void {
  if (typeof service?.name !== 'string' || typeof service.methods !== 'object' || service.methods === null) {
    throw new TypeError('addService() takes a service first, such as (await loadProto(file)).service(name)');
  }
  if (typeof implementation !== 'object' || implementation === null) {
    throw new TypeError(`The implementation of ${service.name} must be an object that has its handlers`);
  }
  const members = membersOf(implementation).map(([key]) => key);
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

/** Only a warning, since a service may be served in part, and a function that is no handler may be a helper. */
export function warnOfStrayHandlers({ name, methods }: Service, implementation: object): void {
  const unserved = Object.keys(methods).filter((key) => !(key in implementation));
  const strays = membersOf(implementation)
    .filter(([key, { value }]) => typeof value === 'function' && !(key in methods || key in Object.prototype))
    .map(([key]) => key);
  const isInstance = !isPlain(implementation);
  const servesNothing = !isInstance && unserved.length === Object.keys(methods).length;
  for (const stray of unserved.length > 0 ? strays : []) {
    const meant = unserved.find((key) => isMisspelling(loosely(stray), loosely(key), isInstance));
    if (meant === undefined && !servesNothing) continue;
    const advice = meant === undefined ? `its methods are ${unserved.join(', ')}` : `did you mean "${meant}"?`;
    warn(printable(`The handler "${stray}" is never called, as ${name} has no such method: ${advice}`));
  }
}

/**
 * Whether one letter, not the first, is added, left out, changed or swapped with the next. A class is likely to have
 * helpers, such as `getUser` beside `getUsers`, so there the slip must be inside a long name.
 */
function isMisspelling(given: string, due: string, isInstance: boolean): boolean {
  const shorter = Math.min(given.length, due.length);
  let head = 0;
  while (head < shorter && given[head] === due[head]) head++;
  let tail = 0;
  while (head + tail < shorter && given.at(-1 - tail) === due.at(-1 - tail)) tail++;
  if (head === 0 || (isInstance && (tail === 0 || due.length < MIN_TELLING_LENGTH))) return false;
  const [ours, theirs] = [given.slice(head, given.length - tail), due.slice(head, due.length - tail)];
  return Math.max(ours.length, theirs.length) === 1 || (ours.length === 2 && theirs === `${ours[1]}${ours[0]}`);
}

/** By depth and not by identity, since an object may come from another realm, as under Jest. */
function isPlain(object: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(object);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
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

/** The object's members, and those that it inherits from its classes. No getter is run. */
function membersOf(object: object | null): [string, PropertyDescriptor][] {
  if (object === null || object === Object.prototype) return [];
  return [...Object.entries(Object.getOwnPropertyDescriptors(object)), ...membersOf(Object.getPrototypeOf(object))];
}
