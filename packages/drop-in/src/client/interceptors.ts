import type { ServerSurfaceCall } from '../server/calls.js';
import type { Status } from '../values/constants.js';
import type { ClientMethodDefinition } from '../values/definitions.js';
import type { Metadata } from '../values/metadata.js';
import { type Hook, runHook, Sequence } from '../values/sequence.js';
import type { AuthContext, Deadline, StatusObject } from '../values/status.js';
import type { Untyped } from '../values/untyped.js';
import type { CallCredentials } from './call-credentials.js';
import type { CallControls, InterceptingListener, MessageContext } from './channel.js';

/** What holds for one call. */
export interface CallOptions {
  deadline?: Deadline;
  /** The authority of this call alone. */
  host?: string;
  /** A handler's call, whose deadline and cancellation this one shares. */
  parent?: ServerSurfaceCall;
  propagate_flags?: number;
  credentials?: CallCredentials;
  /** These take the place of the client's. */
  interceptors?: Interceptor[];
  interceptor_providers?: InterceptorProvider[];
}

/** The call's options, with its method. */
export interface InterceptorOptions extends CallOptions {
  method_definition: ClientMethodDefinition<Untyped, Untyped>;
}

/** One layer of a call, whose messages are objects. */
export interface InterceptingCallInterface extends CallControls {
  start(metadata: Metadata, listener?: Partial<InterceptingListener>): void;
  sendMessage(message: Untyped): void;
  sendMessageWithContext(context: MessageContext, message: Untyped): void;
}

/** Makes the layers beneath an interceptor. A retry calls it again. */
export type NextCall = (options: InterceptorOptions) => InterceptingCallInterface;
/** Adds a layer to each call of a client. */
export type Interceptor = (options: InterceptorOptions, nextCall: NextCall) => InterceptingCall;
/** Chooses an interceptor by the method. */
export type InterceptorProvider = (method: ClientMethodDefinition<Untyped, Untyped>) => Interceptor;

/** An interceptor's hooks for what the server sends. */
export interface Listener {
  onReceiveMetadata?: Hook<Metadata>;
  onReceiveMessage?: Hook<Untyped>;
  onReceiveStatus?: Hook<StatusObject>;
}

/** An interceptor's hooks for what the client sends. */
export interface Requester {
  start?: (
    metadata: Metadata,
    listener: InterceptingListener,
    next: (metadata: Metadata, listener: InterceptingListener | Listener) => void,
  ) => void;
  sendMessage?: Hook<Untyped>;
  halfClose?: (next: () => void) => void;
  cancel?: (next: () => void) => void;
}

/** Thrown for a call that is given both `interceptors` and `interceptor_providers`. */
export class InterceptorConfigurationError extends Error {
  override name = 'InterceptorConfigurationError';
}

/** The layer that an interceptor returns: it runs the requester's hooks on the way to the next layer. */
export class InterceptingCall implements InterceptingCallInterface {
  private readonly nextCall: InterceptingCallInterface;
  private readonly requester: Requester;
  private readonly sequence = new Sequence();

  constructor(nextCall: InterceptingCallInterface, requester?: Requester) {
    this.nextCall = nextCall;
    this.requester = requester ?? {};
  }

  start(metadata: Metadata, listener?: Partial<InterceptingListener>): void {
    const outer: InterceptingListener = {
      onReceiveMetadata: (headers) => listener?.onReceiveMetadata?.(headers),
      onReceiveMessage: (message) => listener?.onReceiveMessage?.(message),
      onReceiveStatus: (status) => listener?.onReceiveStatus?.(status),
    };
    const next = (passed: Metadata, hooks: InterceptingListener | Listener): void => {
      // grpc-js tells the two kinds apart by whether this method takes `next`.
      const isFinal = hooks.onReceiveMetadata?.length === 1;
      const inner = isFinal ? (hooks as InterceptingListener) : new HookedListener(hooks, outer);
      this.sequence.passHeaders(() => this.nextCall.start(passed, inner));
    };
    this.sequence.beginHeaders();
    if (this.requester.start) this.requester.start(metadata, outer, next);
    else next(metadata, outer);
  }

  sendMessage(message: Untyped): void {
    this.sendMessageWithContext({}, message);
  }

  sendMessageWithContext(context: MessageContext, message: Untyped): void {
    const ticket = this.sequence.beginMessage();
    runHook(this.requester, this.requester.sendMessage, message, (passed) =>
      this.sequence.passMessage(ticket, () => this.nextCall.sendMessageWithContext(context, passed)),
    );
  }

  halfClose(): void {
    const next = (): void => this.sequence.passEnding(() => this.nextCall.halfClose());
    if (this.requester.halfClose) this.requester.halfClose(next);
    else next();
  }

  cancelWithStatus(code: Status, details: string): void {
    const next = (): void => this.nextCall.cancelWithStatus(code, details);
    if (this.requester.cancel) this.requester.cancel(next);
    else next();
  }

  startRead(): void {
    this.nextCall.startRead();
  }

  getPeer(): string {
    return this.nextCall.getPeer();
  }

  getAuthContext(): AuthContext | null {
    return this.nextCall.getAuthContext();
  }
}

class HookedListener implements InterceptingListener {
  readonly #hooks: Listener;
  readonly #outer: InterceptingListener;
  readonly #sequence = new Sequence();

  constructor(hooks: Listener, outer: InterceptingListener) {
    this.#hooks = hooks;
    this.#outer = outer;
  }

  onReceiveMetadata(headers: Metadata): void {
    this.#sequence.beginHeaders();
    runHook(this.#hooks, this.#hooks.onReceiveMetadata, headers, (passed) =>
      this.#sequence.passHeaders(() => this.#outer.onReceiveMetadata(passed)),
    );
  }

  onReceiveMessage(message: unknown): void {
    const ticket = this.#sequence.beginMessage();
    runHook(this.#hooks, this.#hooks.onReceiveMessage, message, (passed) =>
      this.#sequence.passMessage(ticket, () => this.#outer.onReceiveMessage(passed)),
    );
  }

  onReceiveStatus(status: StatusObject): void {
    runHook(this.#hooks, this.#hooks.onReceiveStatus, status, (passed) =>
      this.#sequence.passEnding(() => this.#outer.onReceiveStatus(passed)),
    );
  }
}
