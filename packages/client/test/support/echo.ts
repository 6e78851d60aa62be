import { createChannel, createClient, type Resolution } from '@switchyard/client';
import { loadProto } from '@switchyard/protobuf';
import { createRegistry } from '@switchyard/registry';
import { createServer } from '@switchyard/server';
import { inprocTransport } from '@switchyard/transport-inproc';
import { expect, onTestFinished } from 'vitest';

export const Echo = (await loadProto(new URL('../../../examples/src/echo.proto', import.meta.url))).service(
  'demo.Echo',
);

export const registry = createRegistry([inprocTransport()]);

const ECHO_HANDLERS = {
  unary: (note) => note,
  *down({ n }) {
    for (let i = 0; i < n; i++) yield { n: i };
  },
  async up(notes) {
    let n = 0;
    for await (const note of notes) n += note.n;
    return { n };
  },
  bidi: (notes) => notes,
};

let lastName = 0;

export const freshAddress = () => `inproc:client-test-${++lastName}`;

/** A server that echoes, except where `handlers` says otherwise. It is closed with the test. */
export async function serve(handlers = {}, { address = freshAddress(), listen, ...options } = {}) {
  const server = createServer({ registry, ...options });
  onTestFinished(() => server.close());
  server.addService(Echo, { ...ECHO_HANDLERS, ...handlers });
  const listener = await server.listen(address, listen);
  return { server, address: listener.address };
}

/** A channel that is closed with the test, with the events that it has emitted if `observe` is set. */
export function dial(target, { observe = false, ...options } = {}) {
  const events = [];
  const observers = observe ? [(event) => events.push(event)] : [];
  const channel = createChannel(target, { registry, observers, ...options });
  onTestFinished(() => channel.close());
  return { channel, client: createClient(Echo, channel), events };
}

export async function pair(handlers, channelOptions) {
  const served = await serve(handlers);
  return { ...served, ...dial(served.address, channelOptions) };
}

/** The error that a promise rejects with. */
export function failure(promise) {
  return promise.then(
    (value) => expect.unreachable(`it succeeded with ${JSON.stringify(value)}`),
    (error) => error,
  );
}

export async function numbers(notes) {
  const all = [];
  for await (const { n } of notes) all.push(n);
  return all;
}

export function deferred() {
  let resolve: (value?: unknown) => void;
  const promise = new Promise((settle) => {
    resolve = settle;
  });
  return Object.assign(promise, { resolve });
}

export function aborted(signal) {
  return new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', resolve)));
}

/** A handler that answers nothing, with promises of its start and of its cancellation. */
export function hanging() {
  const started = deferred();
  const cancelled = deferred();
  const handler = async (_request, context) => {
    started.resolve(context);
    await aborted(context.signal);
    cancelled.resolve(context.signal.reason);
    throw context.signal.reason;
  };
  return { handler, started, cancelled };
}

export function reaches(channel, state) {
  return new Promise((resolve) => {
    if (channel.state === state) resolve();
    channel.watchState((next) => next === state && resolve());
  });
}

/** A resolver for `manual:`, which yields what the test pushes. An endpoint is an address or a list of them. */
export function manualResolver(initial, initialExtras) {
  let latest: Resolution | undefined;
  const resolver = {
    scheme: 'manual',
    listener: undefined,
    watches: 0,
    refreshes: 0,
    push(endpoints, extras) {
      latest = { endpoints: endpoints.map((addresses) => ({ addresses: [addresses].flat() })), ...extras };
      resolver.listener?.onResolved(latest);
    },
    watch(_target, listener) {
      resolver.listener = listener;
      resolver.watches++;
      if (latest !== undefined) listener.onResolved(latest);
      return {
        refresh: () => void resolver.refreshes++,
        close() {
          resolver.listener = undefined;
        },
      };
    },
  };
  if (initial !== undefined) resolver.push(initial, initialExtras);
  return resolver;
}

export function retryConfig(policy = {}, rest = {}) {
  const retryPolicy = {
    maxAttempts: 5,
    initialBackoff: '0.001s',
    maxBackoff: '0.001s',
    backoffMultiplier: 1,
    retryableStatusCodes: ['UNAVAILABLE'],
    ...policy,
  };
  return { methodConfig: [{ name: [{}], retryPolicy }], ...rest };
}
