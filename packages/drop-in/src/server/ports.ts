import type { Duplex } from 'node:stream';
import { type OptionReader, PORT, portOf } from '@switchyard/grpc-js/internal';
import type { DrainableListener, RunningServer } from '@switchyard/server/internal';
import { createDuplexTransport } from '@switchyard/transport-http2';
import { listeningAddresses } from '../runtime/addresses.js';
import { listeningCredentials } from '../runtime/open-server.js';
import { http2Options, registryFor } from '../runtime/settings.js';
import type { ConnectionInjector } from './injector.js';
import type { ServerCredentials } from './server-credentials.js';

interface Binding {
  readonly credentials: ServerCredentials;
  readonly opening: Promise<DrainableListener[]>;
  /** Once it is listening. */
  listeners?: DrainableListener[];
  isUnbound?: true;
}

const isAnyPort = (key: string): boolean => portOf(key) === 0;
const keyOf = (address: string): string => listeningAddresses(address).join();

/** The addresses that a server has bound, by their spelling with a type and a real port. */
export class Ports {
  readonly #server: RunningServer;
  readonly #read: OptionReader;
  readonly #bindings = new Map<string, Binding>();
  /** Those of unbound addresses, which must be free before they can be bound again. */
  #closing: Promise<unknown> | undefined;

  constructor(server: RunningServer, read: OptionReader) {
    this.#server = server;
    this.#read = read;
  }

  get isListening(): boolean {
    return [...this.#bindings.values()].some(({ listeners }) => listeners !== undefined);
  }

  /** Resolves with the port. Binding an address again with equal credentials gives the same one. */
  async bind(address: string, credentials: ServerCredentials): Promise<number> {
    const key = keyOf(address);
    const binding = this.#bindings.get(key) ?? { credentials, opening: this.#listen(address, credentials) };
    if (!binding.credentials._equals(credentials))
      throw new Error(`${address} already bound with incompatible credentials`);
    binding.isUnbound = undefined;
    if (!isAnyPort(key)) this.#bindings.set(key, binding);
    try {
      binding.listeners = await binding.opening;
    } catch (error) {
      this.#bindings.delete(key);
      throw error;
    }
    if (binding.isUnbound) {
      this.#close(key, binding.listeners);
      throw new Error('bindAsync operation cancelled by unbind call');
    }
    const port = portOf((binding.listeners[0] as DrainableListener).address);
    if (isAnyPort(key))
      this.#bindings.set(
        key.replace(PORT, (_, start: string) => start + port),
        binding,
      );
    return port;
  }

  unbind(address: string): void {
    const binding = this.#find(address, 'unbind');
    if (binding?.listeners !== undefined) this.#close(keyOf(address), binding.listeners);
    else if (binding !== undefined) binding.isUnbound = true;
  }

  drain(address: string, graceMs: number): void {
    for (const listener of this.#find(address, 'drain')?.listeners ?? []) listener.drain(graceMs);
  }

  createInjector(credentials: ServerCredentials): ConnectionInjector {
    let accept: ((link: Duplex) => void) | undefined;
    const provider = createDuplexTransport({
      type: 'tcp',
      http2: http2Options(this.#read),
      listen(_endpoint, onLink) {
        accept = onLink;
        return { close() {} };
      },
    });
    const opening = this.#server.listenWith(provider, 'injected', listeningCredentials(credentials, this.#read));
    const withListener = (action: (listener: DrainableListener) => void): void => void opening.then(action, () => {});
    let failure: unknown;
    opening.catch((error) => {
      failure = error;
    });
    return {
      injectConnection(link) {
        if (accept === undefined) throw new Error('This injector cannot take connections', { cause: failure });
        accept(link);
      },
      drain: (graceMs) => withListener((listener) => listener.drain(graceMs)),
      destroy: () => withListener(retire),
    };
  }

  async #listen(address: string, theirs: ServerCredentials): Promise<DrainableListener[]> {
    if (this.#closing !== undefined) await this.#closing;
    const credentials = listeningCredentials(theirs, this.#read);
    const listeners: DrainableListener[] = [];
    try {
      for (const each of listeningAddresses(address)) {
        const { provider, endpoint } = registryFor(this.#read).resolve(each);
        listeners.push(await this.#server.listenWith(provider, endpoint, credentials));
      }
      return listeners;
    } catch (cause) {
      for (const listener of listeners) void listener.close();
      // Programs look for these words, and for EADDRINUSE.
      const { message, cause: inner } = cause as Error & { cause?: NodeJS.ErrnoException };
      const detail = inner?.code && !message.includes(inner.code) ? `${message} (${inner.code})` : message;
      throw new Error(
        `No address added out of total ${listeningAddresses(address).length} resolved errors: [${detail}]`,
        { cause },
      );
    }
  }

  #find(address: string, action: string): Binding | undefined {
    if (isAnyPort(keyOf(address))) throw new Error(`Cannot ${action} port 0`);
    return this.#bindings.get(keyOf(address));
  }

  #close(key: string, listeners: readonly DrainableListener[]): void {
    this.#bindings.delete(key);
    this.#closing = Promise.allSettled([this.#closing, ...listeners.map(retire)]).then(() => {});
  }
}

/** Takes no more connections, and lets the open calls finish. */
function retire(listener: DrainableListener): Promise<void> {
  listener.drain(Number.POSITIVE_INFINITY);
  return listener.close();
}
