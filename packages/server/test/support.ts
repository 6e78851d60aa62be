import { type ChannelOptions, createChannel, createClient } from '@switchyard/client';
import { type CallHead, type Codec, jsonCodec, type StatusError } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { createServer, type Implementation, type Server, type ServerOptions } from '@switchyard/server';
import { inprocTransport } from '@switchyard/transport-inproc';
import { onTestFinished, vi } from 'vitest';
import { headFor, ScriptedConnection, ScriptedStream } from '../../core/test/support.js';

export const registry = createRegistry([inprocTransport()]);

export function serviceOf<C extends Codec>(codec: C, name = 'test.Echo') {
  const method = <Up extends boolean, Down extends boolean>(path: string, requestStream: Up, responseStream: Down) => ({
    path: `/${name}/${path}`,
    requestStream,
    responseStream,
    requestCodec: codec,
    responseCodec: codec,
  });
  const methods = {
    unary: method('Unary', false, false),
    down: method('Down', false, true),
    up: method('Up', true, false),
    bidi: method('Bidi', true, true),
  };
  return { name, methods };
}

export const Echo = serviceOf(jsonCodec<string | number>());
export type EchoHandlers = Implementation<typeof Echo.methods>;

export const echo: EchoHandlers = {
  unary: (request) => request,
  down: (request) => [request, request],
  async up(requests) {
    return (await collect(requests)).join('');
  },
  bidi: (requests) => requests,
};

export function serverFor(options: Partial<ServerOptions> = {}) {
  const server = createServer({ registry, ...options });
  onTestFinished(() => server.close());
  return server;
}

export function channelTo(address: string, options: Partial<ChannelOptions> = {}) {
  const channel = createChannel(address, { registry, ...options });
  onTestFinished(() => channel.close());
  return channel;
}

let lastName = 0;

/** A listening server and a client for it. `errors` collects what reaches the error hook. */
export async function serve(handlers: EchoHandlers, options: Partial<ServerOptions> = {}) {
  const errors: unknown[] = [];
  const server = serverFor({ onError: (error) => errors.push(error), ...options });
  server.addService(Echo, handlers);
  const { address } = await server.listen(`inproc:server-${++lastName}`);
  const channel = channelTo(address);
  return { server, address, channel, client: createClient(Echo, channel), errors };
}

/** A connection to `server` on which the test plays the client, with no deadline or manners of its own. */
export function scriptedPeer(server: Server, accept = server.intake.accept) {
  const connection = new ScriptedConnection();
  connection.offer(accept);
  const open = (method: string, fields?: Partial<CallHead>) => {
    const stream = new ScriptedStream(server.intake.limits);
    connection.receiveStream(stream, headFor(`/test.Echo/${method}`, fields));
    return stream;
  };
  return { connection, open };
}

export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export function failureOf(call: Promise<unknown>) {
  return call.then(
    () => Promise.reject(new Error('The call should have failed')),
    (error: StatusError) => error,
  );
}

export function gate<T = void>() {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

export const nextTurn = () => new Promise(setImmediate);

/** Fakes timers and clocks, and leaves the turns of the event loop real. Returns the means to let time pass. */
export function fakeClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  return async (ms: number) => {
    await vi.advanceTimersByTimeAsync(ms);
    await nextTurn();
  };
}
