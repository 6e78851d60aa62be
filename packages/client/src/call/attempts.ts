import { type AttemptInfo, Code, type Metadata, type Peer, type Progress, type Status } from '@switchyard/core';
import { listOf } from '@switchyard/core/internal';
import type { HedgingPolicy, RetryPolicy } from '../config/method-config.js';
import { Attempt, type AttemptedCall, type AttemptOwner } from './attempt.js';
import { ReplayBuffer } from './replay-buffer.js';
import type { RetryPlan } from './retry-plan.js';

/** A connection that keeps handing calls back unsent is broken in some way; this stops the spin. */
const MAX_UNSENT_ATTEMPTS = 1000;
const ANOTHER_ATTEMPT_WON: Status = { code: Code.CANCELLED, message: 'another attempt was chosen' };
const NO_ATTEMPTS: readonly Attempt[] = [];

/**
 * The attempts of one call, and the requests that they share (gRFC A6).
 *
 *     open --> committed
 *
 * While open, requests are kept so that a retry or a hedge can send them again. The call commits to one attempt when
 * headers arrive, when the requests outgrow the replay buffer, or when the server is known to have the call and no
 * retry policy applies.
 */
export class Attempts implements AttemptOwner {
  replay: ReplayBuffer | undefined;
  isHalfClosed = false;
  demand = 0;
  /** The server of the attempt that the call is committed to, or else of the latest to be sent. */
  peer: Peer | undefined;

  readonly #call: AttemptedCall;
  #state: 'open' | 'committed' = 'open';
  /** Replaced, never changed, so that it can be walked while attempts end. */
  #running = NO_ATTEMPTS;
  #plan: RetryPlan | undefined;
  #unsentCount = 0;
  #wasRefused = false;
  #isWriterWaiting = false;

  constructor(call: AttemptedCall) {
    this.#call = call;
  }

  get isCommitted(): boolean {
    return this.#state === 'committed';
  }

  /** The oldest of the attempts that are running. */
  get first(): Attempt | undefined {
    return this.#running[0];
  }

  /** Whether an attempt is waiting for a connection. */
  get isQueued(): boolean {
    return this.#running.some((attempt) => attempt.queueEntry !== undefined);
  }

  /** While no attempt is running and a retry is due: how the last one failed. */
  get failureToRetry(): Status | undefined {
    return this.#running.length === 0 ? this.#plan?.lastFailure : undefined;
  }

  start(policy: RetryPolicy | HedgingPolicy | undefined): void {
    if (policy !== undefined && !this.isCommitted) this.#planRetries(policy);
    this.#startAttempt('first', 0);
  }

  /** Returns whether there is room for more. Throws if the message cannot be sent. */
  write(message: unknown, compress: boolean): boolean {
    this.#isWriterWaiting = !this.#send(message, compress);
    return !this.#isWriterWaiting;
  }

  halfClose(): void {
    if (this.isHalfClosed) return;
    this.isHalfClosed = true;
    for (const attempt of this.#running) attempt.catchUp();
  }

  request(count: number): void {
    this.demand += count;
    for (const attempt of this.#running) attempt.stream?.request(count);
  }

  /** The call is over: cancels whatever still runs, and frees the requests. */
  stop(status: Status): void {
    const running = this.#running;
    this.#running = NO_ATTEMPTS;
    for (const attempt of running) attempt.cancel(status.code === Code.OK ? ANOTHER_ATTEMPT_WON : status);
    this.#plan?.stop();
    this.replay?.releaseBefore(this.replay.end);
  }

  onOpen(attempt: Attempt): void {
    this.peer = attempt.link?.info.peer;
    if (this.isCommitted) attempt.holdUntilStarted();
    else if (this.#plan === undefined && attempt.stream?.accepted) this.#commit(attempt);
  }

  onProgress(attempt: Attempt): void {
    if (this.isCommitted) this.replay?.releaseBefore(attempt.releasable);
    if (!this.#isWriterWaiting || !attempt.isWritable || this.#call.isOver) return;
    this.#isWriterWaiting = false;
    this.#call.listener.onWritable();
  }

  onHeaders(attempt: Attempt, headers: Metadata): void {
    this.#commit(attempt);
    if (attempt.isCaughtUp) {
      // A stream may stay open for days, and has no more use for its emptied buffer.
      this.replay?.releaseBefore(attempt.replayed);
      this.replay = undefined;
      attempt.replayed = 0;
    }
    this.#call.listener.onHeaders(headers);
  }

  onAttemptEnd(attempt: Attempt, status: Status, progress: Progress): void {
    if (status.code === Code.OK) {
      this.#call.environment.dispatcher.throttle.onSuccess();
      this.#call.onOutcome(status, attempt);
      return;
    }
    this.#running = this.#running.filter((other) => other !== attempt);
    // A committed call lets go of each request once it is sent, and a held attempt has sent none.
    const hasAllRequests = !this.isCommitted || attempt.isHeld;
    if (hasAllRequests && this.#mayRepeatUnseen(progress)) {
      this.#startAttempt('transparent', attempt.previousAttempts);
      return;
    }
    // A code that the policy does not list ends the call at once, even while hedges run. After a listed code the
    // call lives on for as long as another attempt is running or due; the last failure is then the outcome.
    const isListed = this.#plan?.onFailure(status) === true;
    const hasHope = isListed && (this.#running.length > 0 || this.#plan?.isPending);
    if (!hasHope) this.#call.onOutcome(status, attempt);
  }

  #planRetries(policy: RetryPolicy | HedgingPolicy): void {
    const { RetryPlan, settings, dispatcher } = this.#call.environment;
    if (RetryPlan === undefined) return;
    this.#plan = new RetryPlan(policy, settings.maxAttempts, dispatcher.throttle, (kind, previous) => {
      const isDropped = kind === 'hedge' && this.#running.length > 0 && dispatcher.throttle.isThrottled;
      if (isDropped) this.#plan?.stop();
      else this.#startAttempt(kind, previous);
    });
  }

  #startAttempt(kind: AttemptInfo['kind'], previousAttempts: number): void {
    const attempt = new Attempt(this.#call, this, kind, previousAttempts);
    this.#running = this.#running.length === 0 ? listOf(attempt) : [...this.#running, attempt];
    this.#call.environment.dispatcher.pick(attempt);
  }

  /** An attempt that no handler saw is repeated with no policy: once if the server refused it, or often if unsent. */
  #mayRepeatUnseen(progress: Progress): boolean {
    if (progress === 'unsent') return ++this.#unsentCount <= MAX_UNSENT_ATTEMPTS;
    if (progress === 'processed' || this.#wasRefused) return false;
    this.#wasRefused = true;
    return true;
  }

  /** Returns whether there is room for more. */
  #send(message: unknown, compress: boolean): boolean {
    const codec = this.#call.method.requestCodec;
    const first = this.#running[0];
    if (this.isCommitted && first?.isCaughtUp) return first.write(message, codec, compress);

    this.replay ??= new ReplayBuffer(this.#call.environment, codec);
    const size = codec.objects?.sizeOf(message);
    if (size !== undefined && !this.isCommitted && !this.replay.fits(size)) {
      this.#commitToFurthest();
      return this.#send(message, compress);
    }
    const snapshot = this.replay.capture(message, size, compress, this.#call.limits, first?.link);
    if (!this.replay.fits(snapshot.size)) this.#commitToFurthest();
    this.replay.add(snapshot);
    let hasRoom = false;
    for (const attempt of this.#running) {
      attempt.catchUp();
      if (this.isCommitted) this.replay?.releaseBefore(attempt.releasable);
      hasRoom ||= attempt.isWritable;
    }
    return hasRoom;
  }

  #commitToFurthest(): void {
    const progress = (attempt: Attempt): number => (attempt.stream === undefined ? -1 : attempt.replayed);
    const [furthest] = this.#running.toSorted((a, b) => progress(b) - progress(a));
    if (furthest !== undefined) {
      if (!this.isCommitted) furthest.holdUntilStarted();
      this.#commit(furthest);
    } else {
      this.#state = 'committed';
      this.#plan?.stopAfterNext();
    }
  }

  #commit(winner: Attempt): void {
    if (this.isCommitted) return;
    this.#state = 'committed';
    this.#plan?.stop();
    if (this.#running.length > 1) {
      const losers = this.#running.filter((attempt) => attempt !== winner);
      this.#running = [winner];
      this.peer = winner.link?.info.peer;
      for (const loser of losers) loser.cancel(ANOTHER_ATTEMPT_WON);
    }
    this.replay?.releaseBefore(winner.releasable);
  }
}
