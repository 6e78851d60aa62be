import { Code } from '../../values/status.js';
import { StatusError } from '../../values/status-error.js';
import { encodeRoute, type Route } from './bodies.js';
import { Kind, MAX_ROUTE_BYTES, MAX_SHORT_ROUTE_BYTES, ROUTE_SLOTS } from './protocol.js';
import type { RecordWriter } from './record-writer.js';

/** In UTF-16 units, each of which takes up to three bytes. */
const MAX_ROUTE_LENGTH = MAX_ROUTE_BYTES / 4;

/** Throws if no server would take the route. */
export function checkRoute({ path, authority, contentSubtype = '' }: Route): void {
  if (path.length + authority.length + contentSubtype.length <= MAX_ROUTE_LENGTH) return;
  const problem = `the path and the authority are longer than ${MAX_ROUTE_LENGTH} characters together`;
  throw new StatusError(Code.RESOURCE_EXHAUSTED, problem);
}

/** The routes that a client has defined on its connection, so that a call names its method in one byte. */
export class SentRoutes {
  readonly #writer: RecordWriter;
  readonly #byPath = new Map<string, Route & { readonly slot: number }>();

  constructor(writer: RecordWriter) {
    this.#writer = writer;
  }

  /** Defines the route first, if the server does not have it. */
  slotOf(route: Route): number {
    const { path, authority, contentSubtype } = route;
    const known = this.#byPath.get(path);
    if (known?.authority === authority && known.contentSubtype === contentSubtype) return known.slot;
    const body = encodeRoute(route);
    const slot = body.length > MAX_SHORT_ROUTE_BYTES ? 0 : (known?.slot ?? this.#freeSlot());
    if (slot > 0) this.#byPath.set(path, { path, authority, contentSubtype, slot });
    this.#writer.write(Kind.ROUTE, slot, body);
    return slot;
  }

  #freeSlot(): number {
    if (this.#byPath.size === ROUTE_SLOTS - 1) this.#byPath.clear();
    return this.#byPath.size + 1;
  }
}
