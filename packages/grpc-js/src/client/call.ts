import type * as grpc from '@grpc/grpc-js';
import type { Channel } from '@switchyard/client';
import { type CallHandle, type CallListener, type CallStarter, START_CALL } from '@switchyard/client/internal';
import { bytesCodec, Code, type Metadata, type SecurityLevel, type Status } from '@switchyard/core';
import { type AsyncScope, captureScope, Queue } from '@switchyard/core/internal';
import { fromGrpcJsMetadata, toGrpcJsMetadata } from '../metadata.js';
import { fromGrpcJsCallCredentials } from './credentials.js';

export type GrpcJsCall = ReturnType<grpc.ChannelInterface['createCall']>;
type Listener = Parameters<GrpcJsCall['start']>[1];
type WriteContext = Parameters<GrpcJsCall['sendMessageWithContext']>[0];

export interface CallPlan {
  readonly channel: Channel & CallStarter;
  readonly path: string;
  readonly authority: string | undefined;
  /** By `Date.now()`, or Infinity. */
  readonly deadline: number;
  readonly minSecurityLevel: SecurityLevel | undefined;
  /** An interceptor that answers by itself leaves its call unstarted, and then neither of these runs. */
  readonly onStart: () => void;
  readonly onEnd: () => void;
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
const RAW_STREAM = { requestStream: true, responseStream: true, requestCodec: bytesCodec, responseCodec: bytesCodec };

let lastCallNumber = 0;

/**
 * The call that a grpc-js client drives. It is not told the method's shape, so it is always a two-way stream of bytes.
 * The listener runs on ticks of its own: never inside the application's call, and what it throws is not caught here.
 */
export class AdaptedCall implements GrpcJsCall, CallListener {
  hasHeaders = false;

  readonly #plan: CallPlan;
  readonly #number = ++lastCallNumber;
  #credentials: grpc.CallCredentials | undefined;
  /** Present from the start until the status has been reported. */
  #audience: Audience | undefined;
  #handle: CallHandle | undefined;
  #cancellation: Status | undefined;

  readonly #writes = new Queue<Write>();
  #flow: 'open' | 'full' | 'closed' = 'open';
  #isHalfClosed = false;

  #wantsReply = false;
  #replyCount = 0;
  /** A unary call alone asks for its reply between its start and a write that has no callback. */
  #shape: 'unstarted' | 'started' | 'asked' | 'unary' | 'stream' = 'unstarted';
  /** One reply is read ahead of the application, since a unary call never asks for its status. */
  #unreadReply: Buffer | undefined;
  /** An OK that waits behind the unread reply. */
  #unreadStatus: Status | undefined;

  constructor(plan: CallPlan) {
    this.#plan = plan;
  }

  start(metadata: grpc.Metadata, listener: Listener): void {
    const { channel, path, authority, deadline, minSecurityLevel } = this.#plan;
    const sent = fromGrpcJsMetadata(metadata);
    this.#shape = 'started';
    this.#plan.onStart();
    this.#audience = { listener, Metadata: metadata.constructor as typeof grpc.Metadata, scope: captureScope() };
    if (this.#cancellation !== undefined) {
      this.#report(this.#cancellation);
      return;
    }
    const options = {
      metadata: sent,
      timeoutMs: deadline === Number.POSITIVE_INFINITY ? undefined : deadline - Date.now(),
      waitForReady: metadata.getOptions().waitForReady,
      callCredentials: this.#credentials && fromGrpcJsCallCredentials(this.#credentials, minSecurityLevel),
    };
    this.#handle = channel[START_CALL]({ path, ...RAW_STREAM }, options, this, authority);
    this.#handle.request(1);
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
    this.#passReplyOn();
    if (this.#unreadStatus !== undefined && this.#unreadReply === undefined) this.#report(this.#unreadStatus);
  }

  cancelWithStatus(code: number, details: string): void {
    this.#cancellation ??= { code: code as Code, message: details };
    this.#report(this.#cancellation);
    this.#handle?.cancel({ code: Code.CANCELLED, message: details });
    this.onWriteClosed();
  }

  setCredentials(credentials: grpc.CallCredentials): void {
    this.#credentials = this.#credentials?.compose(credentials) ?? credentials;
  }

  getPeer(): string {
    return this.#handle?.peer?.address.replace(/^tcp:/, '') ?? this.#plan.channel.target;
  }

  getAuthContext(): null {
    return null;
  }

  getCallNumber(): number {
    return this.#number;
  }

  onHeaders(headers: Metadata): void {
    this.hasHeaders = true;
    this.#tell(({ listener, Metadata }) => listener.onReceiveMetadata(toGrpcJsMetadata(headers, Metadata)));
  }

  onMessage(reply: unknown): void {
    this.#unreadReply = reply as Buffer;
    this.#replyCount++;
    // A unary call will never ask for a second reply. Given one, its client fails it.
    if (this.#wantsReply || (this.#shape === 'unary' && this.#replyCount === 2)) this.#passReplyOn();
  }

  onWritable(): void {
    if (this.#flow === 'full') this.#flow = 'open';
    this.#flush();
  }

  onWriteClosed(): void {
    this.#flow = 'closed';
    this.#flush();
  }

  onStatus(status: Status): void {
    this.onWriteClosed();
    if (status.code !== Code.OK) {
      // A deadline must be reported even to an application that is not reading.
      this.#passReplyOn();
      this.#report(status);
    } else if (this.#unreadReply === undefined) {
      this.#report(status);
    } else {
      this.#unreadStatus = status;
    }
  }

  #passReplyOn(): void {
    const reply = this.#unreadReply;
    if (reply === undefined) return;
    this.#unreadReply = undefined;
    this.#wantsReply = false;
    this.#tell(({ listener }) => listener.onReceiveMessage(reply));
    this.#handle?.request(1);
  }

  #tell(notify: (audience: Audience) => void): void {
    const audience = this.#audience;
    audience?.scope.runInAsyncScope(process.nextTick, process, () => this.#cancellation ?? notify(audience));
  }

  #report({ code, message, trailers }: Status): void {
    if (this.#audience === undefined) return;
    const { listener, Metadata, scope } = this.#audience;
    this.#audience = undefined;
    this.#plan.onEnd();
    const status = { code, details: code === Code.OK ? 'OK' : message, metadata: toGrpcJsMetadata(trailers, Metadata) };
    scope.runInAsyncScope(process.nextTick, process, () => listener.onReceiveStatus(status));
  }

  /** A write never fails by itself: grpc-js reports failures through the status. */
  #flush(): void {
    const handle = this.#handle;
    if (handle === undefined && this.#flow !== 'closed') return;
    while (this.#flow !== 'full' && this.#writes.length > 0) {
      const { context, message, scope } = this.#writes.shift() as Write;
      const compress = ((context.flags ?? 0) & NO_COMPRESS_FLAG) === 0;
      if (this.#flow === 'open' && !handle?.write(message, compress) && !handle?.isOver) this.#flow = 'full';
      if (context.callback !== undefined) scope?.runInAsyncScope(process.nextTick, process, context.callback);
    }
    if (this.#isHalfClosed && this.#writes.length === 0) handle?.halfClose();
  }
}
