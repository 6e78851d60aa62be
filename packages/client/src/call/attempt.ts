import type { AsyncResource } from 'node:async_hooks';
import {
  type AttemptInfo,
  type CallInfo,
  type ClientStream,
  type ClientStreamEvents,
  Code,
  type Codec,
  type Limits,
  type Metadata,
  type Method,
  type ObserverEvent,
  type Progress,
  type ReadableBuffer,
  type Status,
} from '@switchyard/core';
import { defer, nextId, type RosterEntry, toStatus } from '@switchyard/core/internal';
import type { Waiter } from '../connections/dispatcher.js';
import type { Link } from '../connections/link.js';
import type { Backend } from '../connections/policy.js';
import type { Usage } from '../connections/usage.js';
import { pluginFailure } from '../plugin-failure.js';
import type { CallerCredentials } from './credentials.js';
import type { ReplayBuffer } from './replay-buffer.js';
import type { CallEnvironment } from './types.js';

/** What an attempt needs of its call. */
export interface AttemptOwner {
  readonly environment: CallEnvironment;
  readonly method: Method;
  readonly metadata: Metadata;
  readonly limits: Limits;
  readonly compression: string | undefined;
  readonly credentials: CallerCredentials | undefined;
  readonly waitsForReady: boolean;
  readonly info: CallInfo | undefined;
  /** The caller's AsyncLocalStorage context, kept only if an observer or a custom balancer is going to run. */
  readonly scope: AsyncResource | undefined;
  /** By `performance.now()`. */
  readonly deadline: number | undefined;
  /** Absent until a request has had to be kept. */
  readonly replay: ReplayBuffer | undefined;
  readonly isHalfClosed: boolean;
  readonly isCommitted: boolean;
  /** How many replies have been asked for. */
  readonly demand: number;
  observe(event: ObserverEvent): void;
  /** The server has the attempt, and will not refuse it. */
  onAccepted(attempt: Attempt): void;
  /** The attempt has sent what it could of the replay buffer. */
  onProgress(attempt: Attempt): void;
  onHeaders(attempt: Attempt, headers: Metadata): void;
  onMessage(buffer: ReadableBuffer): void;
  onObject(message: unknown, codec: Codec): void;
  onWriteClosed(): void;
  onAttemptEnd(attempt: Attempt, status: Status, progress: Progress): void;
  expire(): void;
  cancel(status: Status): void;
}

/** One try at a call: wait for a connection, run the credentials, open a stream, and replay the requests onto it. */
export class Attempt implements ClientStreamEvents, Waiter {
  /** How many attempts came before this one, transparent ones aside. */
  readonly previousAttempts: number;
  /** How far into the replay buffer it has sent. */
  replayed = 0;
  stream: ClientStream | undefined;
  /** Its stream is still queued in the transport, and gets no more requests until it has started. */
  isHeld = false;
  link: Link | undefined;
  queueEntry: RosterEntry<Waiter> | undefined;

  readonly #call: AttemptOwner;
  readonly #info: AttemptInfo | undefined;
  #backend: Backend | undefined;
  #usage: Usage | undefined;
  #stopWaiting: (() => void) | undefined;
  #hasRoom = true;
  #isOver = false;

  constructor(call: AttemptOwner, kind: AttemptInfo['kind'], previousAttempts: number) {
    this.#call = call;
    this.previousAttempts = previousAttempts;
    if (call.info !== undefined) {
      this.#info = { id: nextId(), call: call.info, kind };
      call.observe({ type: 'attempt-start', attempt: this.#info });
    }
  }

  get call(): AttemptOwner {
    return this.#call;
  }

  get waitsForReady(): boolean {
    return this.#call.waitsForReady;
  }

  /** Whether a new request could go straight to the stream. */
  get isCaughtUp(): boolean {
    return this.stream !== undefined && !this.isHeld && this.replayed === (this.#call.replay?.end ?? 0);
  }

  /** How many requests no other attempt will need, once the call is committed to this one. */
  get releasable(): number {
    return this.isHeld ? 0 : this.replayed;
  }

  get isWritable(): boolean {
    return this.#hasRoom && this.isCaughtUp;
  }

  onPicked(backend: Backend): void {
    const link = backend.link as Link;
    const { credentials, method } = this.#call;
    this.#backend = backend;
    this.#usage = backend.usage;
    backend.openCalls++;
    if (credentials === undefined) {
      this.#openOnceChecked(backend, link, undefined);
      return;
    }
    credentials.metadataFor(method.path, link).then(
      (extra) => this.#mayGoOn(backend, link) && this.#openOnceChecked(backend, link, extra),
      (error) => this.onClose(pluginFailure(error, Code.UNAUTHENTICATED, 'the call credentials failed'), 'processed'),
    );
  }

  /** There is no connection. That is for the retry policy to judge, so it is not reported as unsent. */
  onPickFailed(status: Status, isFinal: boolean): void {
    defer(() => (isFinal ? this.#call.cancel(status) : this.onClose(status, 'processed')));
  }

  /** The call's requests are no longer kept once they are sent, so they must not go to a stream that may never start. */
  holdUntilStarted(): void {
    const onStarted = (): void => {
      this.isHeld = false;
      this.catchUp();
      if (!this.#isOver) this.#call.onProgress(this);
    };
    this.isHeld = this.stream?.whenStarted?.(onStarted) === true;
  }

  /** Sends a request that is not in the replay buffer. Throws as `Stream.write` does. */
  write(message: unknown, codec: Codec, compress: boolean): boolean {
    this.#hasRoom = (this.stream as ClientStream).write(message, codec, compress);
    if (this.#info !== undefined) this.#observeMessage('message-sent', false);
    return this.#hasRoom;
  }

  /** Sends what there is room for from the replay buffer, and then the half-close. */
  catchUp(): void {
    const call = this.#call;
    if (this.stream === undefined || this.isHeld || this.#isOver) return;
    try {
      while (this.#hasRoom && !this.isCaughtUp) {
        const { message, codec, compress } = (call.replay as ReplayBuffer).at(this.replayed++);
        // A handler that gets the very object could change it under a later attempt.
        const mustCopy = !call.isCommitted && this.link?.capabilities.references === true;
        this.write(mustCopy && codec.objects ? codec.objects.clone(message) : message, codec, compress);
      }
    } catch (error) {
      call.cancel(unsendable(error));
      return;
    }
    if (call.isHalfClosed && this.isCaughtUp) this.stream.halfClose();
  }

  cancel(status: Status): void {
    if (this.#isOver) return;
    this.#end(status);
    this.#call.environment.dispatcher.withdraw(this);
    this.stream?.cancel(status);
  }

  onHeaders(headers: Metadata): void {
    if (!this.#isOver) this.#call.onHeaders(this, headers);
  }

  onMessage(buffer: ReadableBuffer, wasCompressed: boolean): void {
    if (this.#info !== undefined) this.#observeMessage('message-received', wasCompressed);
    this.#call.onMessage(buffer);
  }

  onObject(message: unknown, codec: Codec): void {
    if (this.#info !== undefined) this.#observeMessage('message-received', false);
    this.#call.onObject(message, codec);
  }

  onWritable(): void {
    this.#hasRoom = true;
    this.catchUp();
    this.#call.onProgress(this);
  }

  onWriteClosed(): void {
    this.#call.onWriteClosed();
  }

  onClose(status: Status, progress: Progress): void {
    if (this.#isOver) return;
    if (this.stream !== undefined) this.#usage?.onCallEnd(progress);
    this.#end(status);
    this.#call.onAttemptEnd(this, status, progress);
  }

  #openOnceChecked(backend: Backend, link: Link, extra: Metadata | undefined): void {
    if (!link.needsCheck) this.#open(link, extra);
    else this.#stopWaiting = link.afterCheck(() => this.#mayGoOn(backend, link) && this.#open(link, extra));
  }

  /** After a wait. If the link has gone meanwhile, this picks another and says no. */
  #mayGoOn(backend: Backend, link: Link): boolean {
    if (this.#isOver) return false;
    if (!link.isShuttingDown) return true;
    // Nothing has been sent, so even a call that may not be repeated can take another connection.
    backend.openCalls--;
    this.#backend = undefined;
    this.#call.environment.dispatcher.pick(this);
    return false;
  }

  #open(link: Link, extra: Metadata | undefined): void {
    const call = this.#call;
    const timeoutMs = call.deadline === undefined ? undefined : call.deadline - performance.now();
    if (timeoutMs !== undefined && timeoutMs <= 0) {
      defer(() => call.expire());
      return;
    }
    // A transport that passes objects hands the metadata itself to the handler, so that one needs its own.
    const mustCopy = extra !== undefined || this.previousAttempts > 0 || link.capabilities.objects === true;
    const metadata = mustCopy ? call.metadata.clone() : call.metadata;
    if (extra !== undefined) metadata.merge(extra);
    if (this.previousAttempts > 0) metadata.set('grpc-previous-rpc-attempts', String(this.previousAttempts));
    const { path, requestCodec } = call.method;
    const { compression } = call;
    const head = {
      path,
      authority: link.authority,
      metadata,
      timeoutMs,
      contentSubtype: requestCodec.contentSubtype,
      compression,
    };

    const stream = link.openStream(head, call.limits, this);
    this.stream = stream;
    this.link = link;
    this.#usage?.onCall();
    if (this.#info !== undefined) {
      call.observe({ type: 'attempt-sent', attempt: this.#info, connection: link.info });
    }
    if (call.isCommitted) this.holdUntilStarted();
    if (stream.accepted) call.onAccepted(this);
    if (call.demand > 0) stream.request(call.demand);
    this.catchUp();
    call.onProgress(this);
  }

  #end(status: Status): void {
    this.#isOver = true;
    this.#stopWaiting?.();
    if (this.#backend !== undefined) this.#backend.openCalls--;
    if (this.link !== undefined) this.link.openStreams--;
    if (this.#info === undefined) return;
    const { bytesSent = 0, bytesReceived = 0 } = this.stream ?? {};
    this.#call.observe({ type: 'attempt-end', attempt: this.#info, status, bytesSent, bytesReceived });
  }

  #observeMessage(type: 'message-sent' | 'message-received', compressed: boolean): void {
    const { call } = this.#info as AttemptInfo;
    this.#call.observe({ type, call, connection: (this.link as Link).info, compressed });
  }
}

export function unsendable(error: unknown): Status {
  return toStatus(error, Code.INTERNAL, 'the request could not be encoded');
}
