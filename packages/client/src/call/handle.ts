import type { Metadata, Peer, ReadableBuffer, Status } from '@switchyard/core';
import type { CallOptions } from '../api/call-options.js';

export const NO_OPTIONS: CallOptions = /* @__PURE__ */ Object.freeze({});

/** The one call path, as the adapters for the four shapes drive it. Every method is harmless after the status. */
export interface CallHandle {
  /**
   * True once nothing more can be sent or received, which may be a little before `onStatus`. If an interceptor
   * then calls again, it turns false, what was written meanwhile is sent, and `onWritable` follows.
   */
  readonly isOver: boolean;
  /** The server that the call was last sent to. It is still known after the status. */
  readonly peer: Peer | undefined;
  /** Captures the message. Returns false to ask for a pause until `onWritable`. A bad message fails the call. */
  write(message: unknown, compress: boolean): boolean;
  halfClose(): void;
  /** Allows `count` more replies. They, and the status behind them, may arrive before this returns. */
  request(count: number): void;
  cancel(status: Status): void;
}

/** What becomes of a call. Nothing is called before the handle has been returned, and nothing here may throw. */
export interface CallListener {
  /** Code other than the caller's sees the replies and may keep them, so none is borrowed. */
  readonly sharesReplies?: boolean;
  onHeaders(headers: Metadata): void;
  /** `lent` is the memory under a borrowed message, which the listener must release. */
  onMessage(message: unknown, lent: ReadableBuffer | undefined): void;
  onWritable(): void;
  /** The server has ended the call, but its status waits behind unread messages. */
  onWriteClosed(): void;
  /** Exactly once, and last. */
  onStatus(status: Status): void;
}
