import type * as grpc from '@grpc/grpc-js';
import type { Call, Channel } from '@switchyard/client';
import { bytesCodec, Code, type Metadata, type SecurityLevel, type Status } from '@switchyard/core';
import { OK, Queue, toStatus } from '@switchyard/core/internal';
import { fromGrpcJsMetadata, toGrpcJsMetadata } from '../metadata.js';
import { fromGrpcJsCallCredentials } from './credentials.js';

export type GrpcJsCall = ReturnType<grpc.ChannelInterface['createCall']>;
type Listener = Parameters<GrpcJsCall['start']>[1];
type WriteContext = Parameters<GrpcJsCall['sendMessageWithContext']>[0];

export interface CallPlan {
  readonly channel: Channel;
  readonly path: string;
  /** By `Date.now()`, or Infinity. */
  readonly deadline: number;
  readonly minSecurityLevel: SecurityLevel | undefined;
  /** An interceptor that answers by itself leaves its call unstarted, and then neither of these runs. */
  readonly onStart: () => void;
  readonly onEnd: () => void;
}

const NO_COMPRESS_FLAG = 2;
const RAW_STREAM = { requestStream: true, responseStream: true, requestCodec: bytesCodec, responseCodec: bytesCodec };

let lastCallNumber = 0;

/**
 * The call that a grpc-js client drives. It is not told the method's shape, so it is always a two-way stream of bytes.
 * The listener runs on ticks of its own: never inside the application's call, and what it throws is not caught here.
 */
export class ChannelCall implements GrpcJsCall {
  hasHeaders = false;

  readonly #plan: CallPlan;
  readonly #number = ++lastCallNumber;
  #credentials: grpc.CallCredentials | undefined;
  #call: Call<Uint8Array, Buffer> | undefined;
  #report: ((status: Status) => void) | undefined;
  #cancellation: Status | undefined;

  readonly #writes = new Queue<{ readonly context: WriteContext; readonly message: Buffer }>();
  #isWriting = false;
  #isHalfClosed = false;

  #wantsReply = false;
  /** A unary call alone asks for its reply between its start and a write that has no callback. */
  #shape: 'unstarted' | 'started' | 'asked' | 'unary' | 'stream' = 'unstarted';
  #trailers: Metadata | undefined;
  #wakeReader: (() => void) | undefined;

  constructor(plan: CallPlan) {
    this.#plan = plan;
  }

  start(metadata: grpc.Metadata, listener: Listener): void {
    const GrpcMetadata = metadata.constructor as typeof grpc.Metadata;
    const sent = fromGrpcJsMetadata(metadata);
    this.#shape = 'started';
    this.#plan.onStart();
    this.#report = ({ code, message, trailers }) => {
      this.#report = undefined;
      this.#plan.onEnd();
      const status = { code, details: message, metadata: toGrpcJsMetadata(trailers, GrpcMetadata) };
      process.nextTick(() => listener.onReceiveStatus(status));
    };
    if (this.#cancellation !== undefined) {
      this.#report(this.#cancellation);
      return;
    }

    const { channel, path, deadline, minSecurityLevel } = this.#plan;
    this.#call = channel.openCall(
      { path, ...RAW_STREAM },
      {
        metadata: sent,
        timeoutMs: deadline === Number.POSITIVE_INFINITY ? undefined : deadline - Date.now(),
        waitForReady: metadata.getOptions().waitForReady,
        callCredentials: this.#credentials && fromGrpcJsCallCredentials(this.#credentials, minSecurityLevel),
        onHeaders: (headers) => {
          this.hasHeaders = true;
          this.#tell(() => listener.onReceiveMetadata(toGrpcJsMetadata(headers, GrpcMetadata)));
        },
        onTrailers: (trailers) => {
          this.#trailers = trailers;
          this.#wakeReader?.();
        },
      },
    );
    this.#readReplies(this.#call, listener).then(
      () => this.#report?.({ ...OK, message: 'OK', trailers: this.#trailers }),
      (error) => this.#report?.(toStatus(error, Code.INTERNAL, 'the call failed')),
    );
    this.#flush();
  }

  sendMessageWithContext(context: WriteContext, message: Buffer): void {
    this.#shape = this.#shape === 'asked' && context.callback === undefined ? 'unary' : 'stream';
    this.#writes.push({ context, message });
    this.#flush();
  }

  halfClose(): void {
    this.#isHalfClosed = true;
    this.#flush();
  }

  startRead(): void {
    if (this.#shape === 'started') this.#shape = 'asked';
    this.#wantsReply = true;
    this.#wakeReader?.();
  }

  cancelWithStatus(code: number, details: string): void {
    this.#cancellation ??= { code: code as Code, message: details };
    this.#call?.cancel(details);
    this.#report?.(this.#cancellation);
    this.#wakeReader?.();
    this.#flush();
  }

  setCredentials(credentials: grpc.CallCredentials): void {
    this.#credentials = this.#credentials?.compose(credentials) ?? credentials;
  }

  getPeer(): string {
    return this.#plan.channel.target;
  }

  getAuthContext(): null {
    return null;
  }

  getCallNumber(): number {
    return this.#number;
  }

  /** Reads one reply ahead of the application, since a unary call never asks for its status. */
  async #readReplies(call: Call<Uint8Array, Buffer>, listener: Listener): Promise<void> {
    for (let count = 1, reply = await call.read(); reply !== undefined; count++, reply = await call.read()) {
      const message = reply;
      try {
        // A unary call will never ask for a second reply. Given one, its client fails it.
        if (!this.#wantsReply && !(this.#shape === 'unary' && count === 2)) await this.#untilWanted(call);
      } finally {
        this.#wantsReply = false;
        this.#tell(() => listener.onReceiveMessage(message));
      }
    }
  }

  /** Throws if the call fails meanwhile: a deadline must be reported to an application that is not reading. */
  async #untilWanted(call: Call<Uint8Array, Buffer>): Promise<void> {
    for (;;) {
      if (this.#trailers !== undefined) await call.hasNext();
      if (this.#wantsReply || this.#cancellation !== undefined) return;
      await new Promise<void>((resolve) => {
        this.#wakeReader = resolve;
      });
    }
  }

  #tell(notify: () => void): void {
    process.nextTick(() => this.#cancellation === undefined && notify());
  }

  #flush(): void {
    const call = this.#call;
    if (call === undefined && this.#cancellation === undefined) return;
    const write = this.#isWriting ? undefined : this.#writes.shift();
    if (write !== undefined) {
      const { callback, flags = 0 } = write.context;
      // A write never fails by itself: grpc-js reports failures through the status.
      const done = (): void => {
        this.#isWriting = false;
        if (callback !== undefined) process.nextTick(callback);
        this.#flush();
      };
      this.#isWriting = true;
      Promise.resolve(call?.write(write.message, { compress: (flags & NO_COMPRESS_FLAG) === 0 })).then(done, done);
    }
    if (this.#isHalfClosed && this.#writes.length === 0) call?.halfClose();
  }
}
