import { type Codec, checkSendSize, type Limits, type Status } from '@switchyard/core';
import { listOf, MESSAGE_OVERHEAD } from '@switchyard/core/internal';
import type { Link } from '../connections/link.js';
import type { CallEnvironment, Tally } from './environment.js';
import { EncodedSnapshot, objectSnapshot, type Snapshot } from './snapshot.js';

/** A call's requests, from the first that some attempt may still need. It counts against the channel's allowance. */
export class ReplayBuffer {
  /** How many messages have been added, ever. */
  end = 0;

  readonly #environment: CallEnvironment;
  readonly #codec: Codec;
  readonly #tally: Tally;
  #snapshots: (Snapshot | undefined)[] | undefined;
  /** The number of the message in the first slot, and of the first that has not been released. */
  #base = 0;
  #start = 0;
  #bytes = 0;

  constructor(environment: CallEnvironment, codec: Codec, tally: Tally = environment.keptForAttempts) {
    this.#tally = tally;
    this.#environment = environment;
    this.#codec = codec;
  }

  /** Copies a message into the form that its connection takes, or while that is unknown, into one that suits any. */
  capture(message: unknown, size: number | undefined, compress: boolean, limits: Limits, link?: Link): Snapshot {
    const codec = this.#codec;
    const { settings, dispatcher } = this.#environment;
    if (size === undefined || codec.objects === undefined || (link !== undefined && !link.capabilities.objects)) {
      return new EncodedSnapshot(message, codec, compress, settings.bufferPool, limits);
    }
    checkSendSize(size, limits);
    return objectSnapshot(dispatcher.takesReferences ? message : codec.objects.clone(message), codec, size, compress);
  }

  /** Whether a message of this size can be kept as well. */
  fits(size: number): boolean {
    const cost = size + MESSAGE_OVERHEAD;
    const { retryBufferBytesPerCall, retryBufferBytes } = this.#environment.settings;
    return this.#bytes + cost <= retryBufferBytesPerCall && this.#tally.bytes + cost <= retryBufferBytes;
  }

  add(snapshot: Snapshot): void {
    if (this.#snapshots === undefined) this.#snapshots = listOf(snapshot);
    else this.#snapshots.push(snapshot);
    this.end++;
    this.#charge(snapshot.size + MESSAGE_OVERHEAD);
  }

  at(index: number): Snapshot {
    return this.#snapshots?.[index - this.#base] as Snapshot;
  }

  releaseBefore(index: number): void {
    const snapshots = this.#snapshots;
    if (snapshots === undefined) return;
    for (; this.#start < index; this.#start++) {
      const snapshot = this.at(this.#start);
      snapshots[this.#start - this.#base] = undefined;
      this.#charge(-snapshot.size - MESSAGE_OVERHEAD);
      snapshot.release();
    }
    if (this.#start < this.end) return;
    this.#snapshots = undefined;
    this.#base = this.end;
  }

  #charge(bytes: number): void {
    this.#bytes += bytes;
    this.#tally.bytes += bytes;
  }
}

/**
 * A call's request is captured when the call is made, so its caller cannot be slowed as a stream's writer is.
 * Once the requests that wait fill the channel's budget, new calls are refused.
 */
export function refusalForMemory({ settings: { budget }, keptForAttempts }: CallEnvironment): Status | undefined {
  const waitingBytes = keptForAttempts.bytes + budget.unsent.used;
  if (waitingBytes === 0 || waitingBytes < budget.limit) return undefined;
  return budget.exhausted(`${waitingBytes} bytes of requests are already waiting on this channel`);
}
