import { AsyncResource } from 'node:async_hooks';
import {
  type AttemptInfo,
  type CallInfo,
  Code,
  type Codec,
  codeName,
  type Limits,
  Metadata,
  type Method,
  type ObserverEvent,
  type Progress,
  type ReadableBuffer,
  type Status,
} from '@switchyard/core';
import {
  adoptObject,
  decodeReceived,
  defer,
  nextId,
  type RosterEntry,
  Timer,
  toStatus,
  wrongCount,
} from '@switchyard/core/internal';
import { type CallOptions, checkCallOptions } from '../call-options.js';
import { callLimits, type MethodConfig } from '../config/method-config.js';
import type { ParsedServiceConfig } from '../config/service-config.js';
import type { ChannelCall } from '../connections/dispatcher.js';
import { Attempt, type AttemptOwner, unsendable } from './attempt.js';
import { Cancellation } from './cancellation.js';
import { CallerCredentials } from './credentials.js';
import { ReplayBuffer, refusalForMemory } from './replay-buffer.js';
import { RetryPlan } from './retry-plan.js';
import { type CallEnvironment, type CallHandle, type CallListener, NO_OPTIONS } from './types.js';

/** A connection that keeps handing calls back unsent is broken in some way; this stops the spin. */
const MAX_UNSENT_ATTEMPTS = 1000;
/** Timers have whole milliseconds, so the server's may fire this much before ours. */
const TIMER_SLACK_MS = 2;
const ANOTHER_ATTEMPT_WON: Status = { code: Code.CANCELLED, message: 'another attempt was chosen' };
const NO_ATTEMPTS: readonly Attempt[] = [];

/**
 * One call on a channel, of any shape, through all its attempts.
 *
 * Until the call is committed to one attempt, its requests are kept so that another can send them again.
 * It commits when headers arrive, when the requests outgrow the replay buffer, or when the server is
 * known to have the call and no retry policy applies.
 */
export class ClientCall implements CallHandle, AttemptOwner, ChannelCall {
  readonly environment: CallEnvironment;
  readonly method: Method;
  readonly metadata = new Metadata();
  readonly compression: string | undefined;
  readonly credentials: CallerCredentials | undefined;
  readonly info: CallInfo | undefined;
  readonly scope: AsyncResource | undefined;
  limits: Limits;
  waitsForReady: boolean;
  replay: ReplayBuffer | undefined;
  isHalfClosed = false;
  isCommitted = false;
  demand = 0;

  readonly #options: CallOptions;
  readonly #listener: CallListener;
  #entry: RosterEntry<ChannelCall> | undefined;
  #cancellation: Cancellation | undefined;
  #config: ParsedServiceConfig | undefined;
  /** The timeout of the channel's own config, which holds until the resolver has answered. */
  #interimTimeout: Timer | undefined;
  #plan: RetryPlan | undefined;
  /** Replaced, never changed, so that it can be walked while attempts end. */
  #attempts = NO_ATTEMPTS;
  #unsentAttempts = 0;
  #isStarted = false;
  #wasRefused = false;
  #isWriterWaiting = false;
  #hasReply = false;
  #isOver = false;

  /** Counts as open from now on, and is sent once `start` is called. */
  constructor(environment: CallEnvironment, method: Method, options: CallOptions, listener: CallListener) {
    const { settings, hub } = environment;
    this.environment = environment;
    this.method = method;
    this.#options = options;
    this.#listener = listener;
    this.limits = settings.limits;
    this.waitsForReady = options.waitForReady ?? false;
    const compression = options.compression ?? settings.compression;
    this.compression = compression === 'identity' ? undefined : compression;
    if (settings.callCredentials || options.callCredentials) {
      this.credentials = new CallerCredentials(settings.callCredentials, options.callCredentials);
    }
    if (hub.emit !== undefined || settings.balancers.length > 0) this.scope = new AsyncResource('switchyard.call');
    if (hub.emit !== undefined) {
      this.info = { id: nextId(), owner: hub.owner, path: method.path, isKnownMethod: true };
      hub.emit({ type: 'call-start', call: this.info });
    }
    const refusal = environment.dispatcher.refusal ?? refusalForMemory(environment) ?? this.#applyOptions();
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
    return this.#isOver;
  }

  start(): void {
    this.#isStarted = true;
    if (!this.#isOver) this.environment.dispatcher.configure(this);
  }

  limitTimeout(timeoutMs: number): void {
    if (this.#isOver) return;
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
    this.#config = config;
    this.#interimTimeout?.cancel();
    const methodConfig = config.forPath(this.method.path);
    this.waitsForReady = this.#options.waitForReady ?? methodConfig?.waitForReady ?? false;
    if (methodConfig !== undefined) this.#applyConfig(methodConfig, waitedMs);
    this.#startAttempt('first', 0);
  }

  write(message: unknown, compress: boolean): boolean {
    if (this.#isOver || this.isHalfClosed) return false;
    try {
      this.#isWriterWaiting = !this.#send(message, compress);
      return !this.#isWriterWaiting;
    } catch (error) {
      this.cancel(unsendable(error));
      return false;
    }
  }

  halfClose(): void {
    if (this.isHalfClosed) return;
    this.isHalfClosed = true;
    for (const attempt of this.#attempts) attempt.catchUp();
  }

  request(count: number): void {
    this.demand += count;
    for (const attempt of this.#attempts) attempt.stream?.request(count);
  }

  cancel(status: Status): void {
    if (!this.#isOver) this.#listener.onStatus(this.#end(status));
  }

  expire(): void {
    this.cancel(this.#deadlineStatus());
  }

  onAccepted(attempt: Attempt): void {
    if (this.#plan === undefined) this.#commit(attempt);
  }

  onProgress(attempt: Attempt): void {
    if (this.isCommitted) this.replay?.releaseBefore(attempt.releasable);
    if (!this.#isWriterWaiting || !attempt.isWritable || this.#isOver) return;
    this.#isWriterWaiting = false;
    this.#listener.onWritable();
  }

  onHeaders(attempt: Attempt, headers: Metadata): void {
    this.#commit(attempt);
    this.#listener.onHeaders(headers);
  }

  onMessage(buffer: ReadableBuffer): void {
    const borrow = this.#options.borrowMessages === true;
    let message: unknown;
    try {
      message = decodeReceived(buffer, this.method.responseCodec, borrow);
    } catch (error) {
      this.cancel(undecodable(error));
      return;
    }
    this.#deliver(message, borrow ? buffer : undefined);
  }

  onObject(object: unknown, codec: Codec): void {
    let message: unknown;
    try {
      message = adoptObject(object, codec, this.method.responseCodec);
    } catch (error) {
      this.cancel(undecodable(error));
      return;
    }
    this.#deliver(message, undefined);
  }

  onWriteClosed(): void {
    this.#listener.onWriteClosed();
  }

  onAttemptEnd(attempt: Attempt, status: Status, progress: Progress): void {
    if (status.code === Code.OK) {
      this.environment.dispatcher.throttle.onSuccess();
      const lacksReply = !this.#hasReply && !this.method.responseStream;
      this.#conclude(attempt, lacksReply ? { ...wrongCount('none', 'reply'), trailers: status.trailers } : status);
      return;
    }
    this.#attempts = this.#attempts.filter((other) => other !== attempt);
    const hasAllRequests = !this.isCommitted || attempt.isHeld;
    if (hasAllRequests && this.#mayRepeatUnseen(progress)) {
      this.#startAttempt('transparent', attempt.previousAttempts);
    } else if (!this.#plan?.onFailure(status) || (!this.#plan.isPending && this.#attempts.length === 0)) {
      this.#conclude(attempt, status);
    }
  }

  #applyOptions(): Status | undefined {
    const options = this.#options;
    if (options === NO_OPTIONS) return undefined;
    try {
      checkCallOptions(options);
      if (options.metadata !== undefined) this.metadata.merge(options.metadata);
      this.limits = callLimits(this.environment.settings, options, undefined);
      if (options.signal === undefined && options.timeoutMs === undefined && options.parent === undefined) return;
      this.#cancellation = new Cancellation(this);
      return this.#cancellation.watch(options) ?? (this.#cancellation.hasExpired ? this.#deadlineStatus() : undefined);
    } catch (error) {
      return toStatus(error, Code.INTERNAL, 'the call options are invalid');
    }
  }

  #applyConfig(config: MethodConfig, waitedMs: number): void {
    const { settings, dispatcher } = this.environment;
    this.limits = callLimits(settings, this.#options, config);
    if (config.timeoutMs !== undefined) this.limitTimeout(config.timeoutMs - waitedMs);
    if (config.policy === undefined || this.isCommitted) return;
    this.#plan = new RetryPlan(config.policy, settings.maxAttempts, dispatcher.throttle, (kind, previous) => {
      const isDropped = kind === 'hedge' && this.#attempts.length > 0 && dispatcher.throttle.isThrottled;
      if (isDropped) this.#plan?.stop();
      else this.#startAttempt(kind, previous);
    });
  }

  #startAttempt(kind: AttemptInfo['kind'], previousAttempts: number): void {
    const attempt = new Attempt(this, kind, previousAttempts);
    this.#attempts = this.#attempts.length === 0 ? [attempt] : [...this.#attempts, attempt];
    this.environment.dispatcher.pick(attempt);
  }

  #mayRepeatUnseen(progress: Progress): boolean {
    if (progress === 'unsent') return ++this.#unsentAttempts <= MAX_UNSENT_ATTEMPTS;
    if (progress === 'processed' || this.#wasRefused) return false;
    this.#wasRefused = true;
    return true;
  }

  /** Returns whether there is room for more. */
  #send(message: unknown, compress: boolean): boolean {
    const codec = this.method.requestCodec;
    const first = this.#attempts[0];
    if (this.isCommitted && first?.isCaughtUp) return first.write(message, codec, compress);

    this.replay ??= new ReplayBuffer(this.environment, codec);
    const size = codec.objects?.sizeOf(message);
    if (size !== undefined && !this.isCommitted && !this.replay.fits(size)) {
      this.#commitToFurthest();
      return this.#send(message, compress);
    }
    const snapshot = this.replay.capture(message, size, compress, this.limits, first?.link);
    if (!this.replay.fits(snapshot.size)) this.#commitToFurthest();
    this.replay.add(snapshot);
    let hasRoom = false;
    for (const attempt of this.#attempts) {
      attempt.catchUp();
      if (this.isCommitted) this.replay.releaseBefore(attempt.releasable);
      hasRoom ||= attempt.isWritable;
    }
    return hasRoom;
  }

  #commitToFurthest(): void {
    const progress = (attempt: Attempt): number => (attempt.stream === undefined ? -1 : attempt.replayed);
    const [furthest] = this.#attempts.toSorted((a, b) => progress(b) - progress(a));
    if (furthest !== undefined) {
      if (!this.isCommitted) furthest.holdUntilStarted();
      this.#commit(furthest);
    } else {
      this.isCommitted = true;
      this.#plan?.stopAfterNext();
    }
  }

  #commit(winner: Attempt): void {
    if (this.isCommitted) return;
    this.isCommitted = true;
    this.#plan?.stop();
    if (this.#attempts.length > 1) {
      const losers = this.#attempts.filter((attempt) => attempt !== winner);
      this.#attempts = [winner];
      for (const loser of losers) loser.cancel(ANOTHER_ATTEMPT_WON);
    }
    this.replay?.releaseBefore(winner.releasable);
  }

  #deliver(message: unknown, lent: ReadableBuffer | undefined): void {
    if (this.#hasReply && !this.method.responseStream) this.cancel(wrongCount('several', 'reply'));
    this.#hasReply = true;
    if (this.#isOver) lent?.release();
    else this.#listener.onMessage(message, lent);
  }

  #conclude(last: Attempt, status: Status): void {
    if (!this.#isOver) this.#listener.onStatus(this.#end(status, last));
  }

  /** Frees everything, and returns the status to report. */
  #end(outcome: Status, last: Attempt | undefined = this.#attempts[0]): Status {
    const status = outcome.code === Code.CANCELLED && this.#isLate() ? this.#deadlineStatus() : outcome;
    const attempts = this.#attempts;
    this.#isOver = true;
    this.#attempts = NO_ATTEMPTS;
    for (const attempt of attempts) attempt.cancel(status.code === Code.OK ? ANOTHER_ATTEMPT_WON : status);
    this.#plan?.stop();
    this.#cancellation?.stop();
    this.#interimTimeout?.cancel();
    this.replay?.releaseBefore(this.replay.end);
    if (this.info !== undefined) {
      const { bytesSent = 0, bytesReceived = 0 } = last?.stream ?? {};
      this.observe({ type: 'call-end', call: this.info, status, bytesSent, bytesReceived });
    }
    if (this.#entry !== undefined) this.environment.dispatcher.leave(this.#entry);
    return status;
  }

  #isLate(): boolean {
    return this.deadline !== undefined && performance.now() + TIMER_SLACK_MS >= this.deadline;
  }

  #deadlineStatus(): Status {
    return {
      code: Code.DEADLINE_EXCEEDED,
      message: `the deadline of ${this.method.path} passed${this.#describeWait()}`,
    };
  }

  #describeWait(): string {
    if (!this.#isStarted) return ' before the call was sent';
    const failure = this.#attempts.length === 0 ? this.#plan?.lastFailure : undefined;
    if (failure !== undefined) return ` while waiting to retry after ${codeName(failure.code)}: ${failure.message}`;
    const isQueued = this.#config === undefined || this.#attempts.some((attempt) => attempt.queueEntry !== undefined);
    return isQueued ? ` while ${this.environment.dispatcher.describeWait()}` : '';
  }
}

function undecodable(error: unknown): Status {
  return toStatus(error, Code.INTERNAL, 'the reply could not be decoded');
}
