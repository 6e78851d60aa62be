import { AsyncResource } from 'node:async_hooks';
import { Code, type ConnectivityState, type InputOf, type Method, type OutputOf } from '@switchyard/core';
import { defer, guarded, ObserverHub } from '@switchyard/core/internal';
import { StreamingCall } from './call/reply-stream.js';
import { callForReply } from './call/single-reply.js';
import { StepwiseCall } from './call/stepwise-call.js';
import { type CallEnvironment, NO_OPTIONS } from './call/types.js';
import type { CallOptions, WaitOptions } from './call-options.js';
import { Dispatcher } from './connections/dispatcher.js';
import { withConnection } from './connections/ready-wait.js';
import type { ChannelOptions } from './options.js';
import type { Target } from './resolving/resolver.js';
import { type ParsedTarget, parseTarget } from './resolving/target.js';
import { type ChannelSettings, parseChannelOptions } from './settings.js';
import type { Call } from './streams.js';

/**
 * The way to one target, for any number of calls and clients. It connects when it is first needed, and keeps
 * the process alive only while it has calls. `await using` shuts it down; `using` closes it.
 */
export interface Channel extends Disposable, AsyncDisposable {
  /** With its scheme. The addresses of a list are joined by commas. */
  readonly target: string;
  readonly state: ConnectivityState;
  /** Starts connecting now, if the channel is idle. */
  connect(): void;
  /** Tells the listener of each new state, until the returned function is called. */
  watchState(listener: (state: ConnectivityState) => void): () => void;
  /** Connects, through any failures, and resolves once a call could be sent. */
  waitForReady(options?: WaitOptions): Promise<void>;
  /** The round trip in milliseconds, on one of the ready connections. */
  ping(options?: WaitOptions): Promise<number>;
  /** Starts a call of any shape, to be driven step by step. */
  openCall<M extends Method>(
    method: M,
    options?: CallOptions,
  ): Call<InputOf<M['requestCodec']>, OutputOf<M['responseCodec']>>;
  /** Refuses new calls and lets the others go on, queued ones too. Resolves when they and the connections have ended. */
  shutdown(): Promise<void>;
  /** Cancels all calls at once. The promise says when all has been freed. */
  close(): Promise<void>;
}

/** How clients start calls. The symbol is shared, so a client and its channel may come from different copies. */
export const BIND_METHOD = Symbol.for('switchyard.bindMethod.v1');

export interface MethodBinder {
  [BIND_METHOD](method: Method): (input: unknown, options?: CallOptions) => unknown;
}

export function createChannel(target: Target, options: ChannelOptions): Channel {
  const settings = parseChannelOptions(options);
  return new OpenChannel(parseTarget(target, settings), settings);
}

class OpenChannel implements Channel, MethodBinder {
  readonly target: string;
  readonly #environment: CallEnvironment;
  readonly #dispatcher: Dispatcher;

  constructor(target: ParsedTarget, settings: ChannelSettings) {
    const hub = new ObserverHub('channel', target.name, settings.observers);
    this.target = target.name;
    this.#dispatcher = new Dispatcher(target, settings, hub);
    this.#environment = { settings, hub, dispatcher: this.#dispatcher, replayBytes: 0 };
  }

  get state(): ConnectivityState {
    return this.#dispatcher.state;
  }

  connect(): void {
    this.#dispatcher.connect();
  }

  watchState(listener: (state: ConnectivityState) => void): () => void {
    const { stateListeners } = this.#dispatcher;
    const scope = new AsyncResource('switchyard.watchState');
    const tell = (state: ConnectivityState): unknown => scope.runInAsyncScope(listener, undefined, state);
    const notify = (state: ConnectivityState): void =>
      defer(() => stateListeners.has(notify) && guarded('A state listener', tell, state));
    stateListeners.add(notify);
    return () => void stateListeners.delete(notify);
  }

  waitForReady(options: WaitOptions = {}): Promise<void> {
    return withConnection(this.#dispatcher, options, true, (_link, done) => done());
  }

  async ping(options: WaitOptions = {}): Promise<number> {
    let sentAt = 0;
    await withConnection(this.#dispatcher, options, false, ({ capabilities, connection, address }, done) => {
      sentAt = performance.now();
      if (capabilities.ping) connection.ping(done);
      else done({ code: Code.UNIMPLEMENTED, message: `the transport of ${address} cannot ping` });
    });
    return performance.now() - sentAt;
  }

  openCall<M extends Method>(
    method: M,
    options?: CallOptions,
  ): Call<InputOf<M['requestCodec']>, OutputOf<M['responseCodec']>> {
    if (typeof method?.path !== 'string') throw new TypeError('openCall() takes a method, such as Echo.methods.bidi');
    return new StepwiseCall(this.#environment, method, options ?? NO_OPTIONS) as Call<unknown, never>;
  }

  shutdown(): Promise<void> {
    return this.#dispatcher.shutdown();
  }

  close(): Promise<void> {
    return this.#dispatcher.close();
  }

  [Symbol.dispose](): void {
    void this.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.shutdown();
  }

  [BIND_METHOD](method: Method): (input: unknown, options?: CallOptions) => unknown {
    const environment = this.#environment;
    if (!method.responseStream) {
      return (input, options) => callForReply(environment, method, input, options ?? NO_OPTIONS);
    }
    return (input, options) => {
      const call = new StreamingCall(environment, method, options ?? NO_OPTIONS);
      call.sendAll(input, method);
      return call;
    };
  }
}
