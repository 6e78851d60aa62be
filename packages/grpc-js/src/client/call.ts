import type * as grpc from '@grpc/grpc-js';
import { type CallHandle, type CallListener, NO_OPTIONS, START_CALL } from '@switchyard/client/internal';
import { bytesCodec, Code, type Metadata, type Method, type SecurityLevel, type Status } from '@switchyard/core';
import {
  type AsyncScope,
  captureScope,
  nextTick,
  Queue,
  type Roster,
  type RosterEntry,
} from '@switchyard/core/internal';
import { fromGrpcJsMetadata, timeoutIn, toGrpcJsMetadata } from '../metadata.js';
import { type AuthContext, authContextOf } from '../peer.js';
import { afterMicrotasks, type TurnTaker } from '../turns.js';
import { credentialsOfCall } from './credentials.js';
import type { StartingChannel } from './starter.js';
import { toGrpcJsDetails } from './status-text.js';

export type GrpcJsCall = ReturnType<grpc.ChannelInterface['createCall']>;
export type ParentCall = Parameters<grpc.ChannelInterface['createCall']>[3];
type Listener = Parameters<GrpcJsCall['start']>[1];
type WriteContext = Parameters<GrpcJsCall['sendMessageWithContext']>[0];

export interface CallPlan {
  readonly channel: StartingChannel;
  readonly path: string;
  readonly authority: string | undefined;
  /** By `Date.now()`, or Infinity. */
  readonly deadline: number;
  readonly minSecurityLevel: SecurityLevel | undefined;
  /** An interceptor that answers by itself leaves its call unstarted, and then it never joins these. */
  readonly openCalls: Roster<AdaptedCall>;
}

/** Who hears of a call's events: in the AsyncLocalStorage context of its start, with their own copy's Metadata. */
interface Audience {
  readonly listener: Listener;
  readonly Metadata: typeof grpc.Metadata;
  readonly scope: AsyncScope;
}

interface Write {
  readonly context: WriteContext;
  readonly message: Buffer;
  /** The writer's AsyncLocalStorage context, for the callback. */
  readonly scope: AsyncScope | undefined;
}

const NO_COMPRESS_FLAG = 2;
const MAX_READ_AHEAD_BYTES = 16 * 1024 * 1024;

let lastCallNumber = 0;

/**
 * The call that a grpc-js client drives. grpc-js does not tell the method's shape, so it is a two-way stream of bytes.
 * The listener runs on ticks of its own: never inside the application's call, and what it throws is not caught here.
 */
export class AdaptedCall implements GrpcJsCall, CallListener, TurnTaker {
  hasHeaders = false;
  /** The drop-in sets this before the start, so that a transport which carries no stream of requests can refuse one at once. */
  requestStream: boolean | undefined = undefined;

  readonly #plan: CallPlan;
  readonly #number = ++lastCallNumber;
  #credentials: grpc.CallCredentials | undefined;
  /** Present from the start until the status has been reported. */
  #audience: Audience | undefined;
  #handle: CallHandle | undefined;
  #entry: RosterEntry<AdaptedCall> | undefined;
  #leaveParent: (() => void) | undefined;
  #cancellation: Status | undefined;

  readonly #writes = new Queue<Write>();
  #flow: 'open' | 'full' | 'closed' = 'open';
  #isHalfClosed = false;

  /** A unary call alone asks for its reply between its start and a write that has no callback. */
  #shape: 'unstarted' | 'started' | 'asked' | 'unary' | 'stream' = 'unstarted';
  #wantsReply = false;
  #isFetching = false;
  #isScheduled = false;
  /** What has arrived, and waits for its turn with the listener. */
  #headers: Metadata | undefined;
  readonly #replies = new Queue<Buffer>();
  #replyBytes = 0;
  #status: Status | undefined;
  #passedReplies = 0;

  constructor(plan: CallPlan) {
    this.#plan = plan;
  }

  /** Shares the cancellation of a handler's call. */
  follow(parent: NonNullable<ParentCall>): void {
    const cancel = (): void => this.cancelWithStatus(Code.CANCELLED, 'Cancelled by parent call');
    if (parent.cancelled) cancel();
    else parent.on('cancelled', cancel);
    this.#leaveParent = () => parent.off('cancelled', cancel);
  }

  start(metadata: grpc.Metadata, listener: Listener): void {
    const { channel, path, authority, deadline, minSecurityLevel } = this.#plan;
    const sent = fromGrpcJsMetadata(metadata);
    this.#shape = 'started';
    this.#entry = this.#plan.openCalls.add(this);
    this.#audience = { listener, Metadata: metadata.constructor as typeof grpc.Metadata, scope: captureScope() };
    const timeoutMs = deadline === Number.POSITIVE_INFINITY ? timeoutIn(metadata) : deadline - Date.now();
    if (Number.isNaN(timeoutMs))
      this.cancelWithStatus(Code.INTERNAL, 'Invalid grpc-timeout value, or an invalid deadline');
    if (this.#cancellation !== undefined) {
      this.#schedule();
      return;
    }
    const { waitForReady } = metadata.getOptions();
    const callCredentials = this.#credentials && credentialsOfCall(this.#credentials, minSecurityLevel);
    const isPlain = sent.size === 0 && (timeoutMs ?? waitForReady ?? callCredentials) === undefined;
    const options = isPlain ? NO_OPTIONS : { metadata: sent, timeoutMs, waitForReady, callCredentials };
    this.#handle = channel[START_CALL](rawMethod(path, this.requestStream), options, this, authority);
    this.#fetch();
    this.#flush();
  }

  sendMessageWithContext(context: WriteContext, message: Buffer): void {
    this.#shape = this.#shape === 'asked' && context.callback === undefined ? 'unary' : 'stream';
    this.#writes.push({ context, message, scope: context.callback && captureScope() });
    this.#flush();
  }

  halfClose(): void {
    this.#isHalfClosed = true;
    this.#flush();
  }

  startRead(): void {
    if (this.#shape === 'started') this.#shape = 'asked';
    this.#wantsReply = true;
    if (this.#replies.length > 0) this.#schedule();
  }

  cancelWithStatus(code: number, details: string): void {
    this.#cancellation ??= { code: code as Code, message: details };
    this.#schedule();
    this.#handle?.cancel({ code: Code.CANCELLED, message: details });
    this.onWriteClosed();
  }

  setCredentials(credentials: grpc.CallCredentials): void {
    this.#credentials = this.#credentials?.compose(credentials) ?? credentials;
  }

  getPeer(): string {
    return this.#handle?.peer?.address.replace(/^tcp:/, '') ?? this.#plan.channel.target;
  }

  getAuthContext(): AuthContext | null {
    const peer = this.#handle?.peer;
    return peer === undefined ? null : authContextOf(peer);
  }

  getCallNumber(): number {
    return this.#number;
  }

  onHeaders(headers: Metadata): void {
    this.hasHeaders = true;
    this.#headers = headers;
    this.#schedule();
  }

  onMessage(reply: unknown): void {
    this.#isFetching = false;
    this.#replies.push(reply as Buffer);
    this.#replyBytes += (reply as Buffer).length;
    this.#schedule();
  }

  onWritable(): void {
    if (this.#flow === 'full') this.#flow = 'open';
    this.#flush();
  }

  onWriteClosed(): void {
    this.#flow = 'closed';
    this.#flush();
    this.#schedule();
  }

  onStatus(status: Status): void {
    this.#status = status;
    this.#schedule();
    this.onWriteClosed();
  }

  /**
   * Reads one reply ahead, since a unary call never asks for its status. Once the server has ended the call, reads on
   * to that status, since a failure must be reported even to an application that is not reading.
   */
  #fetch(): void {
    while (!this.#isFetching && this.#status === undefined && this.#handle !== undefined) {
      const isReadingOn = this.#flow === 'closed' && this.#replyBytes < MAX_READ_AHEAD_BYTES;
      if (this.#replies.length > 0 && !isReadingOn) return;
      this.#isFetching = true;
      this.#handle.request(1);
    }
  }

  #schedule(): void {
    if (this.#isScheduled || this.#audience === undefined) return;
    this.#isScheduled = true;
    afterMicrotasks(this);
  }

  takeTurn(): void {
    this.#audience?.scope.runInAsyncScope(this.#deliver, this, this.#audience);
  }

  #deliver(audience: Audience): void {
    try {
      this.#passOn(audience);
    } finally {
      this.#isScheduled = false;
      this.#fetch();
      if (this.#headers !== undefined || this.#isReplyDue() || this.#dueStatus() !== undefined) this.#schedule();
    }
  }

  /** One event a turn, so that a program that awaits one event is in time to listen for the next. */
  #passOn({ listener, Metadata }: Audience): void {
    const headers = this.#headers;
    if (headers !== undefined && this.#cancellation === undefined) {
      this.#headers = undefined;
      listener.onReceiveMetadata(toGrpcJsMetadata(headers, Metadata));
      return;
    }
    if (this.#isReplyDue()) {
      do {
        const reply = this.#replies.shift() as Buffer;
        this.#replyBytes -= reply.length;
        this.#passedReplies++;
        this.#wantsReply = false;
        listener.onReceiveMessage(reply);
        this.#fetch();
        // A reader that asks again at once is filling its buffer.
      } while (this.#wantsReply && this.#isReplyDue());
      if (this.#shape !== 'unary') return;
    }
    const status = this.#dueStatus();
    if (status === undefined) return;
    this.#audience = undefined;
    this.#replies.drain();
    this.#plan.openCalls.remove(this.#entry as RosterEntry<AdaptedCall>);
    this.#leaveParent?.();
    const details = toGrpcJsDetails(status);
    listener.onReceiveStatus({
      code: status.foreignCode ?? status.code,
      details,
      metadata: toGrpcJsMetadata(status.trailers, Metadata),
    });
  }

  #isReplyDue(): boolean {
    if (this.#replies.length === 0 || this.#cancellation !== undefined) return false;
    const hasFailed = this.#status !== undefined && this.#status.code !== Code.OK;
    // A unary call will never ask for a second reply. Given one, its client fails it.
    return this.#wantsReply || hasFailed || (this.#shape === 'unary' && this.#passedReplies === 1);
  }

  #dueStatus(): Status | undefined {
    return this.#cancellation ?? (this.#replies.length === 0 ? this.#status : undefined);
  }

  /** A write never fails by itself: grpc-js reports failures through the status. */
  #flush(): void {
    const handle = this.#handle;
    if (handle === undefined && this.#flow !== 'closed') return;
    while (this.#flow !== 'full' && this.#writes.length > 0) {
      const { context, message, scope } = this.#writes.shift() as Write;
      const compress = ((context.flags ?? 0) & NO_COMPRESS_FLAG) === 0;
      if (this.#flow === 'open' && !handle?.write(message, compress) && !handle?.isOver) this.#flow = 'full';
      if (context.callback !== undefined) scope?.runInAsyncScope(nextTick, undefined, context.callback);
    }
    if (this.#isHalfClosed && this.#writes.length === 0) handle?.halfClose();
  }
}

function rawMethod(path: string, requestStream: boolean | undefined): Method {
  return {
    path,
    requestStream: requestStream ?? true,
    isShapeUnknown: requestStream === undefined,
    responseStream: true,
    requestCodec: bytesCodec,
    responseCodec: bytesCodec,
  };
}
