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
import { type AsyncScope, defer, nextId, type RosterEntry } from '@switchyard/core/internal';
import type { PickedLink } from '../balancing/policy.js';
import type { Waiter } from '../channel/dispatcher.js';
import type { CallerCredentials } from '../connections/credentials.js';
import type { Link } from '../connections/link.js';
import { pluginFailure } from '../util/plugin-failure.js';
import type { CallEnvironment } from './environment.js';
import type { CallListener } from './handle.js';
import type { ReplayBuffer } from './replay-buffer.js';
import { encodingFailure } from './snapshot.js';

/** What attempts need of their call: what is fixed about it, and where its replies and its outcome go. */
export interface AttemptedCall {
  readonly environment: CallEnvironment;
  readonly method: Method;
  readonly metadata: Metadata;
  /** Takes the place of the connection's. */
  readonly authority: string | undefined;
  readonly limits: Limits;
  readonly compression: string | undefined;
  readonly credentials: CallerCredentials | undefined;
  readonly waitsForReady: boolean;
  readonly info: CallInfo | undefined;
  /** The caller's AsyncLocalStorage context, kept only if an observer or a custom balancer is going to run. */
  readonly scope: AsyncScope | undefined;
  /** By `performance.now()`. */
  readonly deadline: number | undefined;
  readonly isOver: boolean;
  readonly keepsBytes: boolean;
  readonly listener: CallListener;
  observe(event: ObserverEvent): void;
  onMessage(buffer: ReadableBuffer): void;
  onObject(message: unknown, codec: Codec): void;
  /** No attempt will follow the one that ended with this status. */
  onOutcome(status: Status, last: Attempt): void;
  expire(): void;
  cancel(status: Status): void;
}

/** What the attempts of one call share. */
export interface AttemptOwner {
  /** Absent until a request has had to be kept. */
  readonly replay: ReplayBuffer | undefined;
  readonly isHalfClosed: boolean;
  readonly isCommitted: boolean;
  /** How many replies have been asked for. */
  readonly demand: number;
  /** The attempt has a stream, on which nothing has been written yet. */
  onOpen(attempt: Attempt): void;
  /** The attempt has sent what it could of the replay buffer. */
  onProgress(attempt: Attempt): void;
  onHeaders(attempt: Attempt, headers: Metadata): void;
  onAttemptEnd(attempt: Attempt, status: Status, progress: Progress): void;
}

/** One try at a call: wait for a connection, run the credentials, open a stream, and replay the requests onto it. */
export class Attempt implements ClientStreamEvents, Waiter {
  /** How many attempts came before this one, transparent ones aside. */
  readonly previousAttempts: number;
  /** How many of the replay buffer's requests the attempt has sent. */
  replayed = 0;
  stream: ClientStream | undefined;
  /** The stream is still queued in the transport, and gets no more requests until it has started. */
  isHeld = false;
  link: Link | undefined;
  queueEntry: RosterEntry<Waiter> | undefined;

  readonly #call: AttemptedCall;
  readonly #owner: AttemptOwner;
  readonly #info: AttemptInfo | undefined;
  #onDone: PickedLink['onDone'];
  #stopWaiting: (() => void) | undefined;
  #hasRoom = true;
  #isOver = false;

  constructor(call: AttemptedCall, owner: AttemptOwner, kind: AttemptInfo['kind'], previousAttempts: number) {
    this.#call = call;
    this.#owner = owner;
    this.previousAttempts = previousAttempts;
    if (call.info !== undefined) {
      this.#info = { id: nextId(), call: call.info, kind };
      call.observe({ type: 'attempt-start', attempt: this.#info });
    }
  }

  get call(): AttemptedCall {
    return this.#call;
  }

  get waitsForReady(): boolean {
    return this.#call.waitsForReady;
  }

  get keepsBytes(): boolean {
    return this.#call.keepsBytes;
  }

  /** Whether a new request could go straight to the stream. */
  get isCaughtUp(): boolean {
    return this.stream !== undefined && !this.isHeld && this.replayed === (this.#owner.replay?.end ?? 0);
  }

  /** How many requests no other attempt will need, once the call is committed to this one. */
  get releasable(): number {
    return this.isHeld ? 0 : this.replayed;
  }

  get isWritable(): boolean {
    return this.#hasRoom && this.isCaughtUp;
  }

  onPicked({ link, onDone }: PickedLink): void {
    const { credentials, method, authority } = this.#call;
    this.#onDone = onDone;
    // An application's picker may itself have cancelled the call.
    if (this.#isOver) {
      this.#releasePick(undefined);
      return;
    }
    if (credentials === undefined) {
      this.#openOnceChecked(link, undefined);
      return;
    }
    credentials.metadataFor(method.path, link, authority).then(
      (extra) => this.#mayGoOn(link) && this.#openOnceChecked(link, extra),
      (error) => this.onClose(pluginFailure(error, Code.UNAUTHENTICATED, 'the call credentials failed'), 'processed'),
    );
  }

  /** There is no connection. That is for the retry policy to judge, so the attempt is not reported as unsent. */
  onPickFailed(status: Status, isFinal: boolean): void {
    defer(() => (isFinal ? this.#call.cancel(status) : this.onClose(status, 'processed')));
  }

  /** The call's requests are no longer kept once they are sent, so they must not go to a stream that may never start. */
  holdUntilStarted(): void {
    const onStarted = (): void => {
      this.isHeld = false;
      this.catchUp();
      if (!this.#isOver) this.#owner.onProgress(this);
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
    if (this.stream === undefined || this.isHeld || this.#isOver) return;
    try {
      while (this.#hasRoom && !this.isCaughtUp) {
        const { message, codec, compress } = (this.#owner.replay as ReplayBuffer).at(this.replayed++);
        // A handler that gets the very object could change it under a later attempt.
        const mustCopy = !this.#owner.isCommitted && this.link?.capabilities.references === true;
        this.write(mustCopy && codec.objects ? codec.objects.clone(message) : message, codec, compress);
      }
    } catch (error) {
      this.#call.cancel(encodingFailure(error));
      return;
    }
    if (this.#owner.isHalfClosed && this.isCaughtUp) this.stream.halfClose();
  }

  cancel(status: Status): void {
    if (this.#isOver) return;
    this.#end(status);
    this.#call.environment.dispatcher.withdraw(this);
    this.stream?.cancel(status);
  }

  onHeaders(headers: Metadata): void {
    if (!this.#isOver) this.#owner.onHeaders(this, headers);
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
    this.#owner.onProgress(this);
  }

  onWriteClosed(): void {
    this.#call.listener.onWriteClosed();
  }

  onClose(status: Status, reported: Progress): void {
    if (this.#isOver) return;
    const progress = this.link?.progressOf(status, reported) ?? reported;
    this.link?.usage.onCallEnd(progress);
    this.#end(status);
    this.#owner.onAttemptEnd(this, status, progress);
  }

  #openOnceChecked(link: Link, extra: Metadata | undefined): void {
    if (!link.needsCheck) this.#open(link, extra);
    else this.#stopWaiting = link.afterCheck(() => this.#mayGoOn(link) && this.#open(link, extra));
  }

  /** After a wait. If the link has gone meanwhile, this picks another and says no. */
  #mayGoOn(link: Link): boolean {
    if (this.#isOver) return false;
    if (!link.isShuttingDown) return true;
    // Nothing has been sent, so even a call that may not be repeated can take another connection.
    this.#releasePick(undefined);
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
    // A transport that passes objects hands the metadata itself to the handler, so the handler needs a copy of its own.
    const mustCopy = extra !== undefined || this.previousAttempts > 0 || link.capabilities.objects === true;
    const metadata = mustCopy ? call.metadata.clone() : call.metadata;
    if (extra !== undefined) metadata.merge(extra);
    if (this.previousAttempts > 0) metadata.set('grpc-previous-rpc-attempts', String(this.previousAttempts));
    const { path, requestCodec, requestStream, isShapeUnknown } = call.method;
    const { compression } = call;
    const head = {
      path,
      authority: call.authority ?? link.authority,
      metadata,
      timeoutMs,
      contentSubtype: requestCodec.contentSubtype,
      compression,
      requestStream: isShapeUnknown ? undefined : requestStream,
    };

    const stream = link.openStream(head, call.limits, this);
    this.stream = stream;
    this.link = link;
    link.usage.onCall();
    if (this.#info !== undefined) {
      call.observe({ type: 'attempt-sent', attempt: this.#info, connection: link.info });
    }
    this.#owner.onOpen(this);
    if (this.#owner.demand > 0) stream.request(this.#owner.demand);
    this.catchUp();
    this.#owner.onProgress(this);
  }

  #end(status: Status): void {
    this.#isOver = true;
    this.#stopWaiting?.();
    this.#releasePick(this.stream === undefined ? undefined : status);
    if (this.link !== undefined) this.link.openStreams--;
    if (this.#info === undefined) return;
    const { bytesSent = 0, bytesReceived = 0 } = this.stream ?? {};
    this.#call.observe({ type: 'attempt-end', attempt: this.#info, status, bytesSent, bytesReceived });
  }

  #releasePick(status: Status | undefined): void {
    const onDone = this.#onDone;
    this.#onDone = undefined;
    onDone?.(status);
  }

  #observeMessage(type: 'message-sent' | 'message-received', compressed: boolean): void {
    const { call } = this.#info as AttemptInfo;
    this.#call.observe({ type, call, connection: (this.link as Link).info, compressed });
  }
}
