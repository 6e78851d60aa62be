import type { Metadata, ReadableBuffer, Status } from '@switchyard/core';
import type { ObserverHub } from '@switchyard/core/internal';
import type { CallOptions } from '../call-options.js';
import type { Dispatcher } from '../connections/dispatcher.js';
import type { ChannelSettings } from '../settings.js';

export const NO_OPTIONS: CallOptions = Object.freeze({});

/** The one call path, as the adapters for the four shapes drive it. Every method is harmless after the status. */
export interface CallHandle {
  /** True once nothing more can be sent or received, which may be a little before `onStatus`. */
  readonly isOver: boolean;
  /** Captures the message. Returns false to ask for a pause until `onWritable`. A bad message fails the call. */
  write(message: unknown, compress: boolean): boolean;
  halfClose(): void;
  request(count: number): void;
  cancel(status: Status): void;
}

/** Nothing is called before the handle has been returned. */
export interface CallListener {
  onHeaders(headers: Metadata): void;
  /** `lent` is the memory under a borrowed message, which the listener must release. */
  onMessage(message: unknown, lent: ReadableBuffer | undefined): void;
  onWritable(): void;
  /** The server has ended the call, but its status waits behind unread messages. */
  onWriteClosed(): void;
  onStatus(status: Status): void;
}

/** What calls need of their channel. */
export interface CallEnvironment {
  readonly settings: ChannelSettings;
  readonly hub: ObserverHub;
  readonly dispatcher: Dispatcher;
  /** The size of the requests that calls keep, for retries or until they can be sent. */
  replayBytes: number;
}
