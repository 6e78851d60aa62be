// The listeners above all interceptors, which turn a call's events into those of its surface.
import type { Readable } from 'node:stream';
import { Status } from '../values/constants.js';
import type { Metadata } from '../values/metadata.js';
import type { ServiceError, StatusObject } from '../values/status.js';
import type { SurfaceCall, UnaryCallback } from './calls.js';
import type { InterceptingListener } from './channel.js';
import type { InterceptingCallInterface } from './interceptors.js';
import { SerializingCall } from './serializing-call.js';

abstract class Outcome implements InterceptingListener {
  protected readonly surface: SurfaceCall;
  protected readonly call: InterceptingCallInterface;
  /** Where the call was made, until it has ended. */
  #origin: Error | undefined;

  constructor(surface: SurfaceCall, call: InterceptingCallInterface, origin: Error) {
    this.surface = surface;
    this.call = call;
    this.#origin = origin;
  }

  abstract onReceiveMessage(reply: unknown): void;
  protected abstract conclude(status: StatusObject, origin: Error): void;

  onReceiveMetadata(headers: Metadata): void {
    this.surface.emit('metadata', headers);
  }

  onReceiveStatus(status: StatusObject): void {
    const origin = this.#origin;
    this.#origin = undefined;
    if (origin !== undefined) this.conclude(status, origin);
  }
}

export class SingleReply extends Outcome {
  readonly #callback: UnaryCallback<unknown>;
  #reply: unknown = null;

  constructor(surface: SurfaceCall, call: InterceptingCallInterface, origin: Error, callback: UnaryCallback<unknown>) {
    super(surface, call, origin);
    this.#callback = callback;
  }

  onReceiveMessage(reply: unknown): void {
    if (this.#reply !== null) this.call.cancelWithStatus(Status.UNIMPLEMENTED, 'Too many responses received');
    this.#reply = reply;
    this.call.startRead();
  }

  protected conclude(status: StatusObject, origin: Error): void {
    const callback = this.#callback;
    if (status.code !== Status.OK) callback(errorOf(status, origin));
    else if (this.#reply !== null) callback(null, this.#reply);
    else callback(errorOf({ ...status, code: Status.UNIMPLEMENTED, details: 'No message received' }, origin));
    this.surface.emit('status', status);
  }
}

export class StreamedReplies extends Outcome {
  declare protected readonly surface: SurfaceCall & Readable;

  onReceiveMessage(reply: unknown): void {
    const hasRoom = this.surface.push(reply);
    // Fills the buffer of a `for await` in one turn. An interceptor may be slow, and must have one reply at a time.
    if (hasRoom && !this.surface.readableFlowing && this.call instanceof SerializingCall) this.call.startRead();
  }

  protected conclude(status: StatusObject, origin: Error): void {
    const stream = this.surface;
    const report = (): void => {
      stream.push(null);
      if (status.code !== Status.OK) stream.emit('error', errorOf(status, origin));
      stream.emit('status', status);
    };
    // A reader that has paused, as a pipe does, would take an error for the end and lose the replies before it.
    const mayWait =
      status.code !== Status.OK && status.code !== Status.CANCELLED && status.code !== Status.DEADLINE_EXCEEDED;
    if (mayWait && stream.readableLength > 0 && stream.listenerCount('data') > 0) whenDrained(stream, report);
    else report();
  }
}

function whenDrained(stream: Readable, action: () => void): void {
  const check = (): void => {
    if (stream.readableLength > 0 && !stream.destroyed) return;
    stream.off('data', check).off('close', check);
    process.nextTick(action);
  };
  if (stream.destroyed) action();
  else stream.on('data', check).on('close', check);
}

/** A plain Error, since libraries test its constructor. */
function errorOf(status: StatusObject, origin: Error): ServiceError {
  const error = new Error(`${status.code} ${Status[status.code]}: ${status.details}`);
  error.stack += `\nfor call at${String(origin.stack).replace(/^.*/, '')}`;
  return Object.assign(error, status);
}
