import { type ClientHttp2Session, connect as connectHttp2, type OutgoingHttpHeaders } from 'node:http2';
import { connect, type Socket } from 'node:net';
import { Code, type Method } from '@switchyard/grpc';
import type { Member } from './crew.js';
import type { Route } from './sites.js';

/** What hostile peers need. They are only ever aimed at the soak's own server. */
export interface Arena {
  readonly routes: readonly Route[];
  readonly server: Member;
  readonly durationMs: number;
  /** How many connections a crowd has for each address. */
  readonly crowdSize: number;
  /** Waits until an honest call has been served, and then measures the server. */
  measure(): Promise<void>;
}

/** Says what became of the peers, or throws if the server let them have their way. */
export type Episode = (arena: Arena) => Promise<string>;

/** Resets are limited for each host, so hostile peers have a loopback address of their own. */
const HOSTILE_HOST = '127.0.0.3';

export function plainTcp(routes: readonly Route[]): Route {
  return routes.find(({ transport }) => transport === 'tcp') as Route;
}

export function codeOf(call: Promise<unknown>): Promise<Code> {
  return call.then(
    () => Code.OK,
    (error) => error.code,
  );
}

export function dial({ address }: Route): Socket {
  const [type, host = '', port] = address.split(':');
  return type === 'tcp' ? connect({ port: Number(port), host, localAddress: HOSTILE_HOST }) : connect(host);
}

/** For what our own client would not send. A failure of the session is also one of its streams. */
export function openSession(route: Route): ClientHttp2Session {
  const options = { createConnection: () => dial(route), maxSessionMemory: 1024 };
  return connectHttp2('http://localhost', options).on('error', () => {});
}

export function requestHeaders({ path }: Pick<Method, 'path'>): OutgoingHttpHeaders {
  return { ':method': 'POST', ':path': path, 'content-type': 'application/grpc', te: 'trailers' };
}
