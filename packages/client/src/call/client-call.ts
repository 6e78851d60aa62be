import {
  bytesCodec,
  type CallInfo,
  Code,
  type Codec,
  type ContextValues,
  codeName,
  type Limits,
  Metadata,
  type Method,
  type ObserverEvent,
  type Peer,
  type ReadableBuffer,
  type Status,
} from '@switchyard/core';
import {
  type AsyncScope,
  adoptObject,
  captureScope,
  createContextValues,
  decodeReceived,
  defer,
  nextId,
  type RosterEntry,
  Timer,
  toStatus,
  wrongCount,
} from '@switchyard/core/internal';
import type { CallOptions } from '../api/call-options.js';
import { Cancellation } from '../channel/cancellation.js';
import type { ConfigurableCall } from '../channel/dispatcher.js';
import { callLimits } from '../config/method-config.js';
import type { ParsedServiceConfig } from '../config/parsed-config.js';
import { CallerCredentials } from '../connections/credentials.js';
import { checkAuthority } from '../util/host-port.js';
import type { Attempt, AttemptedCall } from './attempt.js';
import { Attempts } from './attempts.js';
import type { CallEnvironment } from './environment.js';
import { type CallHandle, type CallListener, NO_OPTIONS } from './handle.js';
import { checkCallOptions } from './option-checks.js';
import { deadlineStatus } from './outcomes.js';
import { refusalForMemory } from './replay-buffer.js';
import { encodingFailure } from './snapshot.js';

/** Timers have whole milliseconds, so the server's may fire this much before ours. */
const TIMER_SLACK_MS = 2;

/**
 * One call on a channel, of any shape: its options, its deadline and its one ending. `Attempts` does the sending.
 *
 *     new --start()--> configuring --service config--> calling --a reply--> answered
 *      '--------------------'-----------------------------'--------------------'--> over
 *
 * A call is new while interceptors decide, and configuring until the resolver has first answered. Requests may be
 * written in any state but over, which the last attempt's status, the deadline or a cancellation leads to.
 */
export class ClientCall implements CallHandle, AttemptedCall, ConfigurableCall {
  readonly environment: CallEnvironment;
  readonly method: Method;
  readonly listener: CallListener;
  readonly authority: string | undefined;
  readonly metadata = new Metadata();
  readonly compression: string | undefined;
  readonly credentials: CallerCredentials | undefined;
  readonly info: CallInfo | undefined;
  readonly scope: AsyncScope | undefined;
  values: ContextValues | undefined;
  limits: Limits;
  waitsForReady: boolean;

  readonly #options: CallOptions;
  readonly #attempts: Attempts = new Attempts(this);
  #state: 'new' | 'configuring' | 'calling' | 'answered' | 'over' = 'new';
  #entry: RosterEntry<ConfigurableCall> | undefined;
  #cancellation: Cancellation | undefined;
  /** The timeout of the channel's own config, which holds while the call is configuring. */
  #interimTimeout: Timer | undefined;

  /** The call counts as open from now on, and is sent once `start` is called. A repeat was admitted with its first try. */
  constructor(
    environment: CallEnvironment,
    method: Method,
    options: CallOptions,
    listener: CallListener,
    authority?: string,
    isRepeat = false,
  ) {
    const { settings, hub } = environment;
    this.environment = environment;
    this.method = method;
    this.listener = listener;
    this.authority = authority;
    this.#options = options;
    this.limits = settings.limits;
    this.waitsForReady = options.waitForReady ?? false;
    const compression = options.compression ?? settings.compression;
    this.compression = compression === 'identity' ? undefined : compression;
    if (settings.callCredentials || options.callCredentials) {
      this.credentials = new CallerCredentials(settings.callCredentials, options.callCredentials);
    }
    if (hub.emit !== undefined || settings.balancers.length > 0) this.scope = captureScope();
    if (hub.emit !== undefined) {
      this.info = { id: nextId(), owner: hub.owner, path: method.path, isKnownMethod: true };
      hub.emit({ type: 'call-start', call: this.info });
    }
    const overload = isRepeat ? undefined : (environment.dispatcher.refusal ?? refusalForMemory(environment));
    const refusal = overload ?? this.#applyOptions();
    if (refusal === undefined) {
      this.#entry = environment.dispatcher.enter(this);
    } else {
      const status = this.#end(refusal);
      defer(() => listener.onStatus(status));
    }
  }

  get deadline(): number | undefined {
    return this.#cancellation?.deadline;
  }

  get isOver(): boolean {
    return this.#state === 'over';
  }

  get isLate(): boolean {
    return this.deadline !== undefined && performance.now() + TIMER_SLACK_MS >= this.deadline;
  }

  get keepsBytes(): boolean {
    return this.method.responseCodec === bytesCodec && this.#options.borrowMessages !== true;
  }

  get peer(): Peer | undefined {
    return this.#attempts.peer;
  }

  start(): void {
    if (this.#state !== 'new') return;
    this.#state = 'configuring';
    this.environment.dispatcher.configure(this);
  }

  limitTimeout(timeoutMs: number): void {
    if (this.isOver) return;
    this.#cancellation ??= new Cancellation(this);
    this.#cancellation.limit(timeoutMs);
  }

  observe(event: ObserverEvent): void {
    const { emit } = this.environment.hub;
    if (emit !== undefined) this.scope?.runInAsyncScope(emit, undefined, event);
  }

  onUnconfigured(): void {
    const own = this.environment.settings.serviceConfig.forPath(this.method.path);
    this.waitsForReady = this.#options.waitForReady ?? own?.waitForReady ?? false;
    if (own?.timeoutMs !== undefined) this.#interimTimeout = new Timer(own.timeoutMs, () => this.expire());
  }

  onConfigured(config: ParsedServiceConfig, waitedMs: number): void {
    if (this.#state !== 'configuring') return;
    this.#state = 'calling';
    this.#interimTimeout?.cancel();
    const methodConfig = config.forPath(this.method.path);
    this.waitsForReady = this.#options.waitForReady ?? methodConfig?.waitForReady ?? false;
    if (methodConfig !== undefined) this.limits = callLimits(this.environment.settings, this.#options, methodConfig);
    if (methodConfig?.timeoutMs !== undefined) this.limitTimeout(methodConfig.timeoutMs - waitedMs);
    this.#attempts.start(methodConfig?.policy);
  }

  write(message: unknown, compress: boolean): boolean {
    if (this.isOver || this.#attempts.isHalfClosed) return false;
    try {
      return this.#attempts.write(message, compress);
    } catch (error) {
      this.cancel(encodingFailure(error));
      return false;
    }
  }

  halfClose(): void {
    this.#attempts.halfClose();
  }

  request(count: number): void {
    this.#attempts.request(count);
  }

  cancel(status: Status): void {
    if (!this.isOver) this.listener.onStatus(this.#end(status));
  }

  expire(): void {
    this.cancel(this.#deadlineStatus());
  }

  onMessage(buffer: ReadableBuffer): void {
    const borrow = this.#options.borrowMessages === true && !this.listener.sharesReplies;
    let message: unknown;
    try {
      message = decodeReceived(buffer, this.method.responseCodec, borrow);
    } catch (error) {
      this.cancel(decodingFailure(error));
      return;
    }
    this.#deliver(message, borrow ? buffer : undefined);
  }

  onObject(object: unknown, codec: Codec): void {
    let message: unknown;
    try {
      message = adoptObject(object, codec, this.method.responseCodec);
    } catch (error) {
      this.cancel(decodingFailure(error));
      return;
    }
    this.#deliver(message, undefined);
  }

  onOutcome(status: Status, last: Attempt): void {
    if (this.isOver) return;
    const lacksReply = status.code === Code.OK && this.#state !== 'answered' && !this.method.responseStream;
    const outcome = lacksReply ? { ...wrongCount('none', 'reply'), trailers: status.trailers } : status;
    this.listener.onStatus(this.#end(outcome, last));
  }

  #applyOptions(): Status | undefined {
    const options = this.#options;
    if (options === NO_OPTIONS && this.authority === undefined) return undefined;
    try {
      checkCallOptions(options);
      if (this.authority !== undefined) checkAuthority(this.authority);
      if (options.metadata !== undefined) this.metadata.merge(options.metadata);
      if (options.values !== undefined) this.values = createContextValues(options.values);
      this.limits = callLimits(this.environment.settings, options, undefined);
      if (options.signal === undefined && options.timeoutMs === undefined && options.parent === undefined) return;
      this.#cancellation = new Cancellation(this);
      return this.#cancellation.watch(options) ?? (this.#cancellation.hasExpired ? this.#deadlineStatus() : undefined);
    } catch (error) {
      return toStatus(error, Code.INTERNAL, 'the call options are invalid');
    }
  }

  #deliver(message: unknown, lent: ReadableBuffer | undefined): void {
    if (this.#state === 'answered' && !this.method.responseStream) this.cancel(wrongCount('several', 'reply'));
    if (this.isOver) {
      lent?.release();
      return;
    }
    this.#state = 'answered';
    this.listener.onMessage(message, lent);
  }

  /** Frees everything, and returns the status to report. */
  #end(outcome: Status, last: Attempt | undefined = this.#attempts.first): Status {
    const status = outcome.code === Code.CANCELLED && this.isLate ? this.#deadlineStatus() : outcome;
    this.#state = 'over';
    this.#attempts.stop(status);
    this.#cancellation?.stop();
    this.#interimTimeout?.cancel();
    if (this.info !== undefined) {
      const { bytesSent = 0, bytesReceived = 0 } = last?.stream ?? {};
      this.observe({ type: 'call-end', call: this.info, status, bytesSent, bytesReceived });
    }
    if (this.#entry !== undefined) this.environment.dispatcher.leave(this.#entry);
    return status;
  }

  #deadlineStatus(): Status {
    return deadlineStatus(this.method, this.#describeWait());
  }

  #describeWait(): string {
    if (this.#state === 'new') return ' before the call was sent';
    const failure = this.#attempts.failureToRetry;
    if (failure !== undefined) return ` while waiting to retry after ${codeName(failure.code)}: ${failure.message}`;
    const isQueued = this.#state === 'configuring' || this.#attempts.isQueued;
    return isQueued ? ` while ${this.environment.dispatcher.describeWait()}` : '';
  }
}

function decodingFailure(error: unknown): Status {
  return toStatus(error, Code.INTERNAL, 'the reply could not be decoded');
}
