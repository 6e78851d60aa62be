import { fileURLToPath } from 'node:url';
import type { Setup } from './setup.js';

export const ECHO_PROTO: string = fileURLToPath(new URL('../../../../examples/src/echo.proto', import.meta.url));
export const ORDERS_PROTO: string = fileURLToPath(new URL('./orders.proto', import.meta.url));

export interface Note {
  readonly payload: Uint8Array;
  readonly n: number;
  readonly text: string;
}

export interface Order {
  readonly sequence: number;
  readonly lines: readonly unknown[];
}

/**
 * The echo service through one library. `down` answers with the request for ever, counting in `n`; `up` answers
 * with the number of requests. A library has only the methods that the benchmark asks of it.
 */
export interface EchoClient {
  unary(note: Note): Promise<Note>;
  /** A unary call whose reply is valid only while `use` runs. */
  borrow?: ((note: Note, use: (reply: Note) => void) => Promise<void>) | undefined;
  nested?(order: Order): Promise<Order>;
  down?(note: Note): AsyncIterable<Note>;
  up?(notes: Iterable<Note>): Promise<Note>;
  converse?(): Conversation;
}

export interface Conversation {
  exchange(note: Note): Promise<Note>;
  end(): void;
}

export interface Library {
  serve(setup: Setup): Promise<string>;
  /** Each client has a connection of its own. */
  connect(setup: Setup): EchoClient | Promise<EchoClient>;
}

export const CALL_TIMEOUT_MS = 30_000;
export const CHANGING_HEADER = 'x-request-id';
export const FIXED_HEADERS: Readonly<Record<string, string>> = {
  authorization: `Bearer ${'k7Qp2xV9'.repeat(12)}`,
  'x-tenant': 'north-warehouse',
  'x-region': 'eu-west-2',
  'x-client-version': '4.18.2',
  'x-locale': 'en-GB',
  'x-feature-flags': 'new-checkout,split-payments',
  'x-caller': 'checkout-frontend',
  'x-priority': 'interactive',
  'x-session': '0f8b1c52-6a7e-4d39-9c41-b2e5d7a30c68',
};

let requests = 0;

export function nextRequestId(): string {
  return `req-7c9e6679-7425-40de-${requests++}`;
}

export function hostAndPort(address: string): string {
  return address.replace(/^tcp:/, '');
}
