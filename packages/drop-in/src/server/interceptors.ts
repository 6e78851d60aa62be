import type { ServerMethodDefinition } from '../values/definitions.js';
import { Metadata } from '../values/metadata.js';
import { type Hook, runHook, Sequence } from '../values/sequence.js';
import type { AuthContext, Deadline, PartialStatusObject } from '../values/status.js';
import type { Untyped } from '../values/untyped.js';
import type { MetricsRecorder, ServerCallFacts } from './calls.js';

/** An interceptor's hooks for what the client sends. */
export interface FullServerListener {
  onReceiveMetadata: Hook<Metadata>;
  onReceiveMessage: Hook<Untyped>;
  onReceiveHalfClose: (next: () => void) => void;
  /** Called however the call ends. */
  onCancel: () => void;
}

/** An interceptor's hooks for what the server sends. */
export interface FullResponder {
  start: (next: (listener?: ServerListener) => void) => void;
  sendMetadata: Hook<Metadata>;
  sendMessage: Hook<Untyped>;
  sendStatus: Hook<PartialStatusObject>;
}

/** Those of a listener's hooks that an interceptor needs. */
export type ServerListener = Partial<FullServerListener>;
/** Those of a responder's hooks that an interceptor needs. */
export type Responder = Partial<FullResponder>;

/** Hears a call's events, and has the last word on each. */
export interface InterceptingServerListener {
  onReceiveMetadata(metadata: Metadata): void;
  onReceiveMessage(message: Untyped): void;
  onReceiveHalfClose(): void;
  onCancel(): void;
}

/** The two ends of a TCP connection. */
export type ConnectionInfo = Partial<
  Record<`${'local' | 'remote'}Address`, string> & Record<`${'local' | 'remote'}Port`, number>
>;

/** One layer of a server's call. */
export interface ServerInterceptingCallInterface extends ServerCallFacts {
  start(listener: InterceptingServerListener): void;
  startRead(): void;
  sendMetadata(headers: Metadata): void;
  sendMessage(message: Untyped, onSent: () => void): void;
  sendStatus(status: PartialStatusObject): void;
  getConnectionInfo(): ConnectionInfo;
}

/** Adds a layer to each call of a server. The first in the list is the nearest to the network. */
export type ServerInterceptor = (
  method: ServerMethodDefinition<Untyped, Untyped>,
  call: ServerInterceptingCallInterface,
) => ServerInterceptingCall;

/** The layer that an interceptor returns: it runs the responder's hooks on the way to the next layer. */
export class ServerInterceptingCall implements ServerInterceptingCallInterface {
  private readonly nextCall: ServerInterceptingCallInterface;
  private readonly responder: Responder;
  private readonly sequence = new Sequence();
  private hasSentHeaders = false;

  constructor(nextCall: ServerInterceptingCallInterface, responder?: Responder) {
    this.nextCall = nextCall;
    this.responder = responder ?? {};
  }

  start(listener: InterceptingServerListener): void {
    const next = (hooks?: ServerListener): void =>
      this.nextCall.start(hooks ? new HookedListener(hooks, listener) : listener);
    if (this.responder.start) this.responder.start(next);
    else next();
  }

  sendMetadata(headers: Metadata): void {
    this.hasSentHeaders = true;
    this.sequence.beginHeaders();
    runHook(this.responder, this.responder.sendMetadata, headers, (passed) =>
      this.sequence.passHeaders(() => this.nextCall.sendMetadata(passed)),
    );
  }

  sendMessage(message: Untyped, onSent: () => void): void {
    const ticket = this.sequence.beginMessage();
    if (!this.hasSentHeaders) this.sendMetadata(new Metadata());
    runHook(this.responder, this.responder.sendMessage, message, (passed) =>
      this.sequence.passMessage(ticket, () => this.nextCall.sendMessage(passed, onSent)),
    );
  }

  sendStatus(status: PartialStatusObject): void {
    runHook(this.responder, this.responder.sendStatus, status, (passed) =>
      this.sequence.passEnding(() => this.nextCall.sendStatus(passed)),
    );
  }

  startRead(): void {
    this.nextCall.startRead();
  }

  getPeer(): string {
    return this.nextCall.getPeer();
  }

  getHost(): string {
    return this.nextCall.getHost();
  }

  getDeadline(): Deadline {
    return this.nextCall.getDeadline();
  }

  getAuthContext(): AuthContext {
    return this.nextCall.getAuthContext();
  }

  getConnectionInfo(): ConnectionInfo {
    return this.nextCall.getConnectionInfo();
  }

  getMetricsRecorder(): MetricsRecorder {
    return this.nextCall.getMetricsRecorder();
  }
}

class HookedListener implements InterceptingServerListener {
  readonly #hooks: ServerListener;
  /** Until the call has ended, after which what a slow hook passes on goes nowhere. */
  #inner: InterceptingServerListener | undefined;
  readonly #sequence = new Sequence();

  constructor(hooks: ServerListener, inner: InterceptingServerListener) {
    this.#hooks = hooks;
    this.#inner = inner;
  }

  onReceiveMetadata(metadata: Metadata): void {
    this.#sequence.beginHeaders();
    runHook(this.#hooks, this.#hooks.onReceiveMetadata, metadata, (passed) =>
      this.#sequence.passHeaders(() => this.#inner?.onReceiveMetadata(passed)),
    );
  }

  onReceiveMessage(message: unknown): void {
    const ticket = this.#sequence.beginMessage();
    runHook(this.#hooks, this.#hooks.onReceiveMessage, message, (passed) =>
      this.#sequence.passMessage(ticket, () => this.#inner?.onReceiveMessage(passed)),
    );
  }

  onReceiveHalfClose(): void {
    const next = (): void => this.#sequence.passEnding(() => this.#inner?.onReceiveHalfClose());
    if (this.#hooks.onReceiveHalfClose) this.#hooks.onReceiveHalfClose(next);
    else next();
  }

  onCancel(): void {
    const inner = this.#inner;
    this.#inner = undefined;
    this.#hooks.onCancel?.();
    inner?.onCancel();
  }
}
