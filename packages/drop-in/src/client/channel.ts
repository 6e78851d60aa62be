import { AdaptedChannel } from '@switchyard/grpc-js/internal';
import { withScheme } from '../runtime/addresses.js';
import { leaseChannel } from '../runtime/channel-pool.js';
import type { ServerSurfaceCall } from '../server/calls.js';
import type { ConnectivityState, Status } from '../values/constants.js';
import type { Metadata } from '../values/metadata.js';
import type { ChannelOptions } from '../values/options.js';
import type { AuthContext, Deadline, StatusObject } from '../values/status.js';
import { unsupported } from '../values/unsupported.js';
import type { Untyped } from '../values/untyped.js';
import type { CallCredentials } from './call-credentials.js';
import { ChannelCredentials } from './channel-credentials.js';

/** Hears a call's events, and has the last word on each. */
export interface InterceptingListener {
  onReceiveMetadata(metadata: Metadata): void;
  onReceiveMessage(message: Untyped): void;
  onReceiveStatus(status: StatusObject): void;
}

/** What goes with one request. */
export interface MessageContext {
  /** Called when the next request may be sent. */
  callback?: (error?: Error | null) => void;
  flags?: number;
}

/** What every layer of a client's call can do. */
export interface CallControls {
  startRead(): void;
  halfClose(): void;
  cancelWithStatus(code: Status, details: string): void;
  getPeer(): string;
  getAuthContext(): AuthContext | null;
}

/** A call whose messages are bytes. */
export interface ChannelCall extends CallControls {
  start(metadata: Metadata, listener: InterceptingListener): void;
  sendMessageWithContext(context: MessageContext, message: Buffer): void;
  setCredentials(credentials: CallCredentials): void;
  getCallNumber(): number;
}

/** What a client needs of a channel. */
export interface ChannelInterface {
  /** Calls that are under way go on, and those that still wait for a connection fail. */
  close(): void;
  getTarget(): string;
  getConnectivityState(tryToConnect: boolean): ConnectivityState;
  /** Calls back once the state is no longer `known`, or with an error at the deadline. */
  watchConnectivityState(known: ConnectivityState, deadline: Deadline, callback: (error?: Error) => void): void;
  getChannelzRef(): { kind: 'channel'; id: number; name: string };
  createCall(
    path: string,
    deadline: Deadline,
    host: string | null | undefined,
    parent: ServerSurfaceCall | null,
    propagateFlags: number | null | undefined,
  ): ChannelCall;
}

/** The way to one target, which may be any address that Switchyard takes. */
export class Channel implements ChannelInterface {
  private readonly adapted: ChannelInterface;
  private readonly target: string;
  private readonly callCredentials: CallCredentials | undefined;

  constructor(target: string, credentials: ChannelCredentials, options: ChannelOptions) {
    if (typeof target !== 'string') throw new TypeError('Channel target must be a string');
    if (!(credentials instanceof ChannelCredentials)) {
      throw new TypeError('Channel credentials must be a ChannelCredentials object');
    }
    if (options && typeof options !== 'object') throw new TypeError('Channel options must be an object');
    if (credentials._isSecure() && !credentials.tls) throw unsupported('A subclass of ChannelCredentials');
    const { channel, release } = leaseChannel(target, credentials.tls, options ?? {});
    // grpc-js sends a call's own credentials over any connection.
    const adapted = new AdaptedChannel(channel as never, 'none', release, true);
    this.adapted = adapted as unknown as ChannelInterface;
    this.target = withScheme(target);
    this.callCredentials = credentials.callCredentials;
  }

  close(): void {
    this.adapted.close();
  }

  getTarget(): string {
    return this.target;
  }

  getConnectivityState(tryToConnect: boolean): ConnectivityState {
    return this.adapted.getConnectivityState(tryToConnect);
  }

  watchConnectivityState(known: ConnectivityState, deadline: Deadline, callback: (error?: Error) => void): void {
    this.adapted.watchConnectivityState(known, deadline, callback);
  }

  getChannelzRef(): ReturnType<ChannelInterface['getChannelzRef']> {
    return this.adapted.getChannelzRef();
  }

  createCall(
    path: string,
    deadline: Deadline,
    host: string | null | undefined,
    parent: ServerSurfaceCall | null,
    propagateFlags: number | null | undefined,
  ): ChannelCall {
    if (typeof path !== 'string') throw new TypeError('Channel#createCall: method must be a string');
    if (typeof deadline !== 'number' && typeof deadline?.getTime !== 'function') {
      throw new TypeError('Channel#createCall: deadline must be a number or Date');
    }
    const call = this.adapted.createCall(path, deadline, host, parent, propagateFlags);
    if (this.callCredentials !== undefined) call.setCredentials(this.callCredentials);
    return call;
  }
}
