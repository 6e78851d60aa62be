import type * as grpc from '@grpc/grpc-js';
import type { Channel } from '@switchyard/client';
import { Code, type ConnectivityState, type SecurityLevel } from '@switchyard/core';
import { isEmpty, OWNER, Roster, Timer } from '@switchyard/core/internal';
import { checkOptions } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import { AdaptedCall, type GrpcJsCall, type ParentCall } from './call.js';
import { type StartingChannel, starterOf } from './starter.js';

/** For a channel that grpc-js clients use. */
export interface GrpcJsChannelOptions {
  /** The least that a connection must guarantee for the `credentials` of a call to be sent. Default: `'privacy'`. */
  readonly minSecurityLevel?: SecurityLevel | undefined;
}

/**
 * For the `channelOverride` option of a grpc-js client. Closing the client shuts the channel down.
 *
 * @example
 * const channelOverride = toGrpcJsChannel(createChannel('shm:orders'));
 * const client = new grpc.Client('', grpc.credentials.createInsecure(), { channelOverride });
 */
export function toGrpcJsChannel(channel: Channel, options: GrpcJsChannelOptions = {}): grpc.Channel {
  if (typeof channel?.openCall !== 'function') {
    throw new TypeError('toGrpcJsChannel() takes a channel, from createChannel()');
  }
  const { minSecurityLevel } = isEmpty(options)
    ? options
    : checkOptions(optionsSchema, options, 'toGrpcJsChannel options');
  // Libraries such as nice-grpc ask for the class, of which they use only this interface.
  return new AdaptedChannel(
    starterOf(channel),
    minSecurityLevel,
    () => void channel.shutdown(),
  ) as grpc.ChannelInterface as grpc.Channel;
}

type ChannelzRef = ReturnType<grpc.ChannelInterface['getChannelzRef']>;

const STATE_NUMBERS: Readonly<Record<ConnectivityState, grpc.connectivityState>> = {
  IDLE: 0,
  CONNECTING: 1,
  READY: 2,
  TRANSIENT_FAILURE: 3,
  SHUTDOWN: 4,
};
const PROPAGATE_DEADLINE = 1;
const PROPAGATE_CANCELLATION = 8;

/** One client's view of a channel. Several may share a channel, and each is idle until it is first used. */
export class AdaptedChannel implements grpc.ChannelInterface {
  readonly #channel: StartingChannel;
  readonly #minSecurityLevel: SecurityLevel | undefined;
  readonly #release: () => void;
  readonly #watchers = new Set<() => void>();
  #phase: 'unused' | 'used' | 'closed';
  readonly #calls = new Roster<AdaptedCall>();

  constructor(
    channel: StartingChannel,
    minSecurityLevel: SecurityLevel | undefined,
    release: () => void,
    isShared = false,
  ) {
    this.#channel = channel;
    this.#release = release;
    this.#phase = isShared ? 'unused' : 'used';
    this.#minSecurityLevel = minSecurityLevel;
  }

  createCall(
    path: string,
    deadline: grpc.Deadline,
    host: string | null | undefined,
    parent: ParentCall,
    propagateFlags: number | null | undefined,
  ): GrpcJsCall {
    this.#checkOpen();
    this.#use();
    const inherited = parent ? (propagateFlags ?? PROPAGATE_DEADLINE | PROPAGATE_CANCELLATION) : 0;
    const parentDeadline = inherited & PROPAGATE_DEADLINE ? parent?.getDeadline() : Number.POSITIVE_INFINITY;
    const call = new AdaptedCall({
      channel: this.#channel,
      path,
      authority: host || undefined,
      deadline: Math.min(Number(deadline), Number(parentDeadline)),
      minSecurityLevel: this.#minSecurityLevel,
      openCalls: this.#calls,
    });
    if (parent && inherited & PROPAGATE_CANCELLATION) call.follow(parent);
    return call;
  }

  /** As in grpc-js, calls that are under way go on, and those that still wait for a connection fail. */
  close(): void {
    if (this.#phase === 'closed') return;
    this.#phase = 'closed';
    if (this.#channel.state !== 'READY') {
      for (const call of this.#calls.toArray()) {
        if (!call.hasHeaders) call.cancelWithStatus(Code.UNAVAILABLE, 'Channel closed before call started');
      }
    }
    this.#tellWatchers();
    this.#release();
  }

  getTarget(): string {
    return this.#channel.target;
  }

  getConnectivityState(tryToConnect: boolean): grpc.connectivityState {
    const state = this.#state;
    if (tryToConnect && state !== 'SHUTDOWN') {
      this.#use();
      this.#channel.connect();
    }
    return STATE_NUMBERS[state];
  }

  watchConnectivityState(
    known: grpc.connectivityState,
    deadline: grpc.Deadline,
    callback: (error?: Error) => void,
  ): void {
    this.#checkOpen();
    if (STATE_NUMBERS[this.#state] !== known) {
      process.nextTick(callback);
      return;
    }
    const finish = (error?: Error): void => {
      timer.cancel();
      stopWatching();
      this.#watchers.delete(check);
      process.nextTick(callback, error);
    };
    const expire = (): void => finish(new Error('Deadline passed without connectivity state change'));
    const timer = new Timer(Number(deadline) - Date.now(), expire, true);
    const check = (): void => {
      if (STATE_NUMBERS[this.#state] !== known) finish();
    };
    const stopWatching = this.#channel.watchState(() => this.#phase === 'unused' || finish());
    this.#watchers.add(check);
  }

  /** grpc-js's own channelz does not know this channel; `addChannelz` shows it. */
  getChannelzRef(): ChannelzRef {
    return {
      kind: 'channel' as ChannelzRef['kind'],
      id: Reflect.get(this.#channel, OWNER)?.id ?? 0,
      name: this.#channel.target,
    };
  }

  get #state(): ConnectivityState {
    if (this.#phase === 'used') return this.#channel.state;
    return this.#phase === 'closed' ? 'SHUTDOWN' : 'IDLE';
  }

  #use(): void {
    if (this.#phase !== 'unused') return;
    this.#phase = 'used';
    this.#tellWatchers();
  }

  #tellWatchers(): void {
    for (const check of this.#watchers) check();
  }

  #checkOpen(): void {
    if (this.#state === 'SHUTDOWN') throw new Error('Channel has been shut down');
  }
}

function optionsSchema(): z.ZodMiniType<GrpcJsChannelOptions> {
  return z.strictObject({ minSecurityLevel: z.optional(z.enum(['none', 'integrity', 'privacy'])) });
}
