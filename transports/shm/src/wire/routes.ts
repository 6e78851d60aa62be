import type { CallHead } from '@switchyard/core';
import { type FieldReader, textFieldBytes, writeTextField } from './fields.js';
import { Violation } from './frames.js';

/** What most calls of one method have in common. It is sent once, and then named by its number. */
export type Route = Pick<CallHead, 'path' | 'authority' | 'contentSubtype'>;

/** The number that says that the route is spelt out in the head. */
export const INLINE_ROUTE = 0;
const MAX_ROUTES = 1024;
const MAX_ROUTE_BYTES = 1024;

export function routeBytes({ path, authority, contentSubtype = '' }: Route): number {
  return textFieldBytes(path) + textFieldBytes(authority) + textFieldBytes(contentSubtype);
}

export function writeRoute(bytes: Buffer, offset: number, { path, authority, contentSubtype = '' }: Route): number {
  return writeTextField(bytes, writeTextField(bytes, writeTextField(bytes, offset, path), authority), contentSubtype);
}

export function readRoute(fields: FieldReader): Route {
  return { path: fields.text(), authority: fields.text(), contentSubtype: fields.text() || undefined };
}

interface NumberedRoute extends Route {
  readonly number: number;
  /** Another with the same path. */
  readonly next: NumberedRoute | undefined;
}

/** The client's table. */
export class SentRoutes {
  readonly #byPath = new Map<string, NumberedRoute>();
  readonly #define: (payload: Buffer) => void;
  #count = 0;

  constructor(define: (payload: Buffer) => void) {
    this.#define = define;
  }

  /** Defines the route first if it is new. Returns INLINE_ROUTE if the table cannot take it. */
  numberOf(route: Route): number {
    const { path, authority, contentSubtype } = route;
    const first = this.#byPath.get(path);
    for (let known = first; known !== undefined; known = known.next) {
      if (known.authority === authority && known.contentSubtype === contentSubtype) return known.number;
    }
    const size = routeBytes(route);
    if (this.#count === MAX_ROUTES || size > MAX_ROUTE_BYTES) return INLINE_ROUTE;
    const payload = Buffer.allocUnsafe(size);
    writeRoute(payload, 0, route);
    this.#byPath.set(path, { path, authority, contentSubtype, number: ++this.#count, next: first });
    this.#define(payload);
    return this.#count;
  }
}

/** The server's table. */
export class ReceivedRoutes {
  readonly #routes: Route[] = [];

  define(fields: FieldReader, size: number): void {
    if (this.#routes.length === MAX_ROUTES || size > MAX_ROUTE_BYTES) throw new Violation('a route over the limits');
    this.#routes.push(readRoute(fields));
  }

  get(number: number): Route {
    const route = this.#routes[number - 1];
    if (route === undefined) throw new Violation(`a call for route ${number}, which it has not defined`);
    return route;
  }
}
