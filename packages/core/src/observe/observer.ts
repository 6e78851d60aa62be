import type { Peer, ShutdownReason } from '../contract/connection.js';
import type { Status } from '../values/status.js';

/** Is told, synchronously, what a channel or server does. It should only record: it must not call back into them. */
export type Observer = (event: ObserverEvent) => void;

/** Whether a channel can make a call now. It starts IDLE, and is TRANSIENT_FAILURE while every address fails. */
export type ConnectivityState = 'IDLE' | 'CONNECTING' | 'READY' | 'TRANSIENT_FAILURE' | 'SHUTDOWN';

/** The things in events keep their identity for life, so they serve as WeakMap keys. Ids are unique in a thread. */
export type ObserverEvent =
  | { readonly type: 'open' | 'close'; readonly owner: OwnerInfo }
  | { readonly type: 'state'; readonly owner: OwnerInfo; readonly state: ConnectivityState }
  | { readonly type: 'listener-open' | 'listener-close'; readonly listener: ListenerInfo }
  /** A channel could not reach `address`, or a server's handshake with the client there failed. */
  | { readonly type: 'connect-failed'; readonly owner: OwnerInfo; readonly address: string; readonly status: Status }
  | { readonly type: 'connection-open' | 'connection-close'; readonly connection: ConnectionInfo }
  | { readonly type: 'connection-shutdown'; readonly connection: ConnectionInfo; readonly reason: ShutdownReason }
  | { readonly type: 'call-start'; readonly call: CallInfo }
  | ({ readonly type: 'call-end'; readonly call: CallInfo } & Outcome)
  | { readonly type: 'attempt-start'; readonly attempt: AttemptInfo }
  | { readonly type: 'attempt-sent'; readonly attempt: AttemptInfo; readonly connection: ConnectionInfo }
  | ({ readonly type: 'attempt-end'; readonly attempt: AttemptInfo } & Outcome)
  | {
      readonly type: 'message-sent' | 'message-received';
      readonly call: CallInfo;
      readonly connection: ConnectionInfo;
      /** Whether a received message was compressed on its way. */
      readonly compressed: boolean;
    };

/** Sizes are payload bytes as they travelled. For a client's call they are those of its last attempt. */
interface Outcome {
  readonly status: Status;
  readonly bytesSent: number;
  readonly bytesReceived: number;
}

/** A channel or a server. */
export interface OwnerInfo {
  readonly id: number;
  readonly kind: 'channel' | 'server';
  /** A channel's target, with its scheme. Empty for a server. */
  readonly target: string;
}

/** An address on which a server listens, as observers see it. */
export interface ListenerInfo {
  readonly id: number;
  readonly owner: OwnerInfo;
  readonly address: string;
}

/** A connection, as observers see it. The same object stands in all its events. */
export interface ConnectionInfo {
  readonly id: number;
  readonly owner: OwnerInfo;
  readonly peer: Peer;
}

/** A call, as observers see it. The same object stands in all its events. */
export interface CallInfo {
  readonly id: number;
  readonly owner: OwnerInfo;
  readonly path: string;
  /** False on a server for a path that no service has, which may be any text that a peer chose. */
  readonly isKnownMethod: boolean;
  /** On a server. A client's connections are in the events of its attempts. */
  readonly connection?: ConnectionInfo;
}

/** One try at a call on a client: the first, a retry or a hedge. */
export interface AttemptInfo {
  readonly id: number;
  readonly call: CallInfo;
  readonly kind: 'first' | 'transparent' | 'retry' | 'hedge';
}
