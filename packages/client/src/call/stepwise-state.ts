import { Code, type Codec, type ReadableBuffer, type Status } from '@switchyard/core';
import { errorForCaller, MessageReader } from '@switchyard/core/internal';
import { ApplicationCall } from './application-call.js';
import { unsendable } from './attempt.js';
import { copyMessage } from './snapshot.js';

/** What the one call path has reported so far to a call that is driven step by step. */
export class StepwiseState extends ApplicationCall {
  readonly reader = new MessageReader<unknown>(this.handle);
  hasRoom = true;
  #isWriteClosed = false;
  #status: Status | undefined;
  #wakeWriter: (() => void) | undefined;

  get isWriteClosed(): boolean {
    return this.#isWriteClosed || this.handle.isOver;
  }

  /** Returns whether the call took the message. */
  send(message: unknown, compress: boolean): boolean {
    if (this.isWriteClosed) return false;
    this.hasRoom = this.handle.write(message, compress);
    return !this.isWriteClosed;
  }

  /** A copy of a message that has to wait. One that cannot be copied cannot be sent, and fails the call. */
  copy(message: unknown, codec: Codec): unknown {
    try {
      return copyMessage(message, codec);
    } catch (error) {
      this.cancel(unsendable(error));
      return undefined;
    }
  }

  /** The outcome of a write that sent nothing. */
  async refuseWrite(): Promise<false> {
    // The status may still be on its way through the interceptors.
    while (this.handle.isOver && this.#status === undefined) await this.#nextEvent();
    if (this.#status !== undefined && this.#status.code !== Code.OK) throw errorForCaller(this.#status);
    return false;
  }

  whenWritable(wake: (() => void) | undefined): void {
    this.#wakeWriter = wake;
  }

  halfClose(): void {
    this.handle.halfClose();
  }

  cancel(status: Status): void {
    this.handle.cancel(status);
  }

  onMessage(message: unknown, lent: ReadableBuffer | undefined): void {
    this.reader.push(message, lent);
  }

  override onWritable(): void {
    this.hasRoom = true;
    this.#wakeWriter?.();
  }

  override onWriteClosed(): void {
    this.#isWriteClosed = true;
    this.#wakeWriter?.();
  }

  protected settle(status: Status): void {
    this.#status = status;
    this.onWriteClosed();
    this.reader.end(status);
  }

  #nextEvent(): Promise<void> {
    return new Promise((resolve) => this.whenWritable(resolve));
  }
}
