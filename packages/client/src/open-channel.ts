import {
  Code,
  type ConnectivityState,
  type InputOf,
  type Method,
  type OutputOf,
  type OwnerInfo,
} from '@switchyard/core';
import { captureScope, defer, guarded, ObserverHub, OWNER } from '@switchyard/core/internal';
import type { CallOptions, ClientInterceptor, WaitOptions } from './api/call-options.js';
import type { Channel } from './api/channel.js';
import type { Call } from './api/streams.js';
import type { CallEnvironment } from './call/environment.js';
import { type CallHandle, type CallListener, NO_OPTIONS } from './call/handle.js';
import { startCall } from './call/start-call.js';
import { Dispatcher } from './channel/dispatcher.js';
import { withConnection } from './channel/ready-wait.js';
import type { Route } from './channel/route.js';
import type { ChannelSettings } from './channel/settings.js';
import { ReplyStream } from './shapes/reply-stream.js';
import { callForReply } from './shapes/single-reply.js';
import { StepwiseCall } from './shapes/stepwise-call.js';
import { BIND_METHOD, type CallStarter, type MethodBinder, START_CALL } from './symbols.js';

/** A channel is handed its route and its retries and does not import them, so that a bundle holds only those in use. */
export class OpenChannel implements Channel, MethodBinder, CallStarter {
  readonly target: string;
  readonly #environment: CallEnvironment;
  readonly #dispatcher: Dispatcher;

  constructor(route: Route, settings: ChannelSettings, RetryPlan?: CallEnvironment['RetryPlan']) {
    const hub = new ObserverHub('channel', route.name, settings.observers);
    this.target = route.name;
    this.#dispatcher = new Dispatcher(route, settings, hub);
    this.#environment = {
      target: route.name,
      settings,
      hub,
      dispatcher: this.#dispatcher,
      RetryPlan,
      interceptors: settings.interceptors,
      keptForAttempts: { bytes: 0 },
      keptForInterceptors: { bytes: 0 },
    };
  }

  get [OWNER](): OwnerInfo {
    return this.#environment.hub.owner;
  }

  get state(): ConnectivityState {
    return this.#dispatcher.state;
  }

  connect(): void {
    this.#dispatcher.connect();
  }

  watchState(listener: (state: ConnectivityState) => void): () => void {
    const { stateListeners } = this.#dispatcher;
    const scope = captureScope();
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

  [BIND_METHOD](
    method: Method,
    own?: readonly ClientInterceptor[],
  ): (input: unknown, options?: CallOptions) => unknown {
    const shared = this.#environment;
    const environment = own === undefined ? shared : { ...shared, interceptors: [...shared.interceptors, ...own] };
    if (!method.responseStream) {
      return (input, options) => callForReply(environment, method, input, options ?? NO_OPTIONS);
    }
    return (input, options) => new ReplyStream(environment, method, input, options ?? NO_OPTIONS);
  }

  [START_CALL](method: Method, options: CallOptions, listener: CallListener, authority?: string): CallHandle {
    return startCall(this.#environment, method, options, listener, authority);
  }
}
