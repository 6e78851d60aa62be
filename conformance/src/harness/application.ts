import { type Channel, type ChannelOptions, type Client, createChannel, createClient } from '@switchyard/client';
import { type Code, type Codec, type Method, StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { createRegistry } from '@switchyard/registry';
import {
  createServer,
  type HandlerContext,
  type Implementation,
  type Server,
  type ServerOptions,
} from '@switchyard/server';
import { check, hasCode, same } from './expect.js';
import { type Note, note, richCodec } from './notes.js';
import { credentialsOf, streaming, type Trial } from './trial.js';

type NoteMethod<Up extends boolean, Down extends boolean> = Method<Codec<Note>, Codec<Note>, Up, Down>;

export type NoteMethods = {
  readonly unary: NoteMethod<false, false>;
  readonly down: NoteMethod<false, true>;
  readonly up: NoteMethod<true, false>;
  readonly bidi: NoteMethod<true, true>;
  /** Cases leave this one alone, so that they can always make a call that works. */
  readonly echo: NoteMethod<false, false>;
};
export type Handlers = Implementation<NoteMethods>;
export type NoteClient = Client<NoteMethods>;

export function noteService(codec = richCodec): { name: string; methods: NoteMethods } {
  const name = 'conformance.Notes';
  const method = <Up extends boolean, Down extends boolean>(path: string, requestStream: Up, responseStream: Down) => {
    return { path: `/${name}/${path}`, requestStream, responseStream, requestCodec: codec, responseCodec: codec };
  };
  const methods = {
    unary: method('Unary', false, false),
    down: method('Down', false, true),
    up: method('Up', true, false),
    bidi: method('Bidi', true, true),
    echo: method('Echo', false, false),
  };
  return { name, methods };
}

export const { methods: METHODS } = noteService();

/** Each shape answers with what it was sent. `up` joins its requests. */
const ECHOES: Handlers = {
  echo: (request) => request,
  unary: (request) => request,
  down: (request) => [request],
  up: async (requests) => ({ payload: Buffer.concat((await collect(requests)).map(({ payload }) => payload)) }),
  bidi: (requests) => requests,
};

export interface ServeOptions {
  readonly handlers?: Handlers;
  readonly server?: Omit<ServerOptions, 'registry'>;
  readonly codec?: Codec<Note>;
  readonly address?: string;
}

export interface DialOptions {
  readonly channel?: Omit<ChannelOptions, 'registry'>;
  readonly codec?: Codec<Note>;
}

export interface Served {
  readonly server: Server;
  readonly address: string;
  /** The context of each call that the server has started, oldest first. */
  readonly contexts: HandlerContext[];
  /** What handlers have thrown that was not a status. */
  readonly errors: unknown[];
}

export interface Dialled {
  readonly channel: Channel;
  readonly client: NoteClient;
  /** Checks that a call succeeds, which also gives what was sent earlier the time to arrive. */
  readonly works: () => Promise<void>;
}

export type Application = Served & Dialled;

/** A real server on the transport under test. */
export async function serve(
  t: Trial,
  { handlers, server: options, codec, address }: ServeOptions = {},
): Promise<Served> {
  const contexts: HandlerContext[] = [];
  const errors: unknown[] = [];
  const registry = createRegistry([t.provider]);
  const server = createServer({ registry, onError: (error) => void errors.push(error), ...options });
  t.defer(() => server.close(), 'the server to close');
  const recorded = Object.entries(handlers ?? {}).map(([name, handler]) => [
    name,
    (request: never, context: HandlerContext) => {
      contexts.push(context);
      return handler?.(request, context);
    },
  ]);
  server.addService(noteService(codec), { ...ECHOES, ...Object.fromEntries(recorded) });
  const listening = server.listen(address ?? (await t.subject.address()), {
    credentials: credentialsOf(t.subject, 'server'),
  });
  const listener = await t.wait('listen to succeed', listening);
  return { server, address: listener.address, contexts, errors };
}

/** A real channel on the transport under test. */
export function openChannel(t: Trial, address: string, { channel: options, codec }: DialOptions = {}): Dialled {
  const backoff = { initialMs: 5, maxMs: 20 };
  const channel = createChannel(address, {
    registry: createRegistry([t.provider]),
    backoff,
    credentials: credentialsOf(t.subject, 'client'),
    ...options,
  });
  t.defer(() => channel.close(), 'the channel to close');
  const client = createClient(noteService(codec), channel);
  const works = async (): Promise<void> => {
    same(await t.wait('the next call to succeed', client.echo(note(), { waitForReady: true })), note(), 'its reply');
  };
  return { channel, client, works };
}

export async function start(t: Trial, options: ServeOptions & DialOptions = {}): Promise<Application> {
  const served = await serve(t, options);
  return { ...served, ...openChannel(t, served.address, options) };
}

export async function collect<T>(items: AsyncIterable<T>, into: T[] = []): Promise<T[]> {
  for await (const item of items) into.push(item);
  return into;
}

/** Checks that a call fails with this code, and returns its error. */
export async function fails(t: Trial, call: Promise<unknown>, code: Code): Promise<StatusError> {
  const error = await t.rejection('the call', call);
  check(error instanceof StatusError, 'the call to fail with a StatusError', messageOf(error));
  hasCode({ code: error.code, message: error.statusMessage }, code, 'the call');
  return error;
}

/** Waits until the server has started this many of the case's own handlers, and returns the last one's context. */
export async function started(t: Trial, { contexts }: Served, count = 1): Promise<HandlerContext> {
  const actual = (): string => `${contexts.length} started`;
  await t.until(`${count} handlers to start`, () => contexts.length >= count, actual);
  return contexts[count - 1] as HandlerContext;
}

export function signalled(t: Trial, { signal }: HandlerContext): Promise<void> {
  return t.until('the handler’s signal to fire', () => signal.aborted);
}

/** For handlers that never answer: rejects when the call is interrupted. */
export function hang(_request: unknown, { signal }: HandlerContext): Promise<never> {
  return new Promise((_resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason));
  });
}

export const HANGING: Handlers = { unary: hang, down: hang, up: hang, bidi: hang };

type Shape = (client: NoteClient, request: Note, options?: Parameters<NoteClient['unary']>[1]) => Promise<Note[]>;

/** A call of each shape with one request. */
export const SHAPES: Record<string, Shape> = {
  unary: async (client, request, options) => [await client.unary(request, options)],
  'server stream': (client, request, options) => collect(client.down(request, options)),
  'client stream': streaming<Shape>(async (client, request, options) => [await client.up([request], options)]),
  'two-way stream': streaming<Shape>((client, request, options) => collect(client.bidi([request], options))),
};
