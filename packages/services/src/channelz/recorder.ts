import {
  type AttemptInfo,
  type CallInfo,
  Code,
  type ConnectionInfo,
  type ConnectivityState,
  type ListenerInfo,
  type ObserverEvent,
  type OwnerInfo,
  type Status,
  StatusError,
} from '@switchyard/core';
import { nextId } from '@switchyard/core/internal';
import type { ChannelTraceEvent_Severity as Severity } from '../generated/grpc/channelz/v1/channelz.js';

const MAX_TRACE_EVENTS = 32;

/** Counts calls, or streams. Times here are by `Date.now()`. */
export class Tally {
  started = 0;
  succeeded = 0;
  failed = 0;
  lastStartedAt: number | undefined;

  readonly #isSuccess: (status: Status) => boolean;

  constructor(isSuccess: (status: Status) => boolean = ({ code }) => code === Code.OK) {
    this.#isSuccess = isSuccess;
  }

  start(): void {
    this.started++;
    this.lastStartedAt = Date.now();
  }

  end(status: Status): void {
    if (this.#isSuccess(status)) this.succeeded++;
    else this.failed++;
  }
}

/** The codes with which a client's stream can end on this side's account, or the connection's. */
const LOCAL_CODES: readonly Code[] = [
  Code.CANCELLED,
  Code.DEADLINE_EXCEEDED,
  Code.RESOURCE_EXHAUSTED,
  Code.INTERNAL,
  Code.UNAVAILABLE,
];

/** A stream succeeds if the server ends it with a status, whatever that says. */
const ENDED_BY_SERVER: Readonly<Record<OwnerInfo['kind'], (status: Status) => boolean>> = {
  // A cause never travels, and trailers with no cause have.
  channel: ({ code, trailers, cause }) =>
    cause === undefined && (trailers !== undefined || !LOCAL_CODES.includes(code)),
  // A stream that is cut short is always CANCELLED, as is one whose handler threw that code.
  server: ({ code, cause }) => code !== Code.CANCELLED || cause instanceof StatusError,
};

export class ConnectionRecord {
  readonly info: ConnectionInfo;
  /** Channelz wants a subchannel between a channel and its socket, so each connection is shown as both. */
  readonly subchannelId = nextId();
  readonly attempts = new Tally();
  readonly streams: Tally;
  isShuttingDown = false;
  messagesSent = 0;
  messagesReceived = 0;
  lastSentAt: number | undefined;
  lastReceivedAt: number | undefined;

  constructor(info: ConnectionInfo) {
    this.info = info;
    this.streams = new Tally(ENDED_BY_SERVER[info.owner.kind]);
  }
}

/** A channel or a server. */
export class OwnerRecord {
  readonly info: OwnerInfo;
  readonly createdAt = Date.now();
  readonly calls = new Tally();
  readonly listeners = new Map<number, ListenerInfo>();
  readonly connections = new Map<number, ConnectionRecord>();
  readonly trace: { description: string; severity: Severity; at: number }[] = [];
  eventsLogged = 0;
  state: ConnectivityState = 'IDLE';

  constructor(info: OwnerInfo) {
    this.info = info;
  }

  log(description: string, severity: Severity = 'CT_INFO'): void {
    this.eventsLogged++;
    if (this.trace.push({ description, severity, at: Date.now() }) > MAX_TRACE_EVENTS) this.trace.shift();
  }
}

/** Turns an observer's events into the records that channelz reports. */
export class Recorder {
  // Held weakly: a channel that is dropped without being closed must still be collected.
  readonly #records = new WeakMap<OwnerInfo, OwnerRecord>();
  readonly #recordsById = new Map<number, WeakRef<OwnerRecord>>();
  readonly #finalizer = new FinalizationRegistry<number>((id) => this.#recordsById.delete(id));
  /** Where each open call or attempt was counted. One that began before recording did is counted nowhere. */
  readonly #countedIn = new WeakMap<CallInfo | AttemptInfo, readonly (Tally | undefined)[]>();

  get owners(): OwnerRecord[] {
    return [...this.#recordsById.values()].flatMap((reference) => reference.deref() ?? []);
  }

  readonly observe = (event: ObserverEvent): void => {
    switch (event.type) {
      case 'call-start': {
        const { owner, connection } = event.call;
        this.#count(event.call, [this.#records.get(owner)?.calls, connection && this.#find(connection)?.streams]);
        break;
      }
      case 'attempt-sent': {
        const connection = this.#find(event.connection);
        this.#count(event.attempt, [connection?.attempts, connection?.streams]);
        break;
      }
      case 'call-end':
      case 'attempt-end':
        for (const tally of this.#countedIn.get('call' in event ? event.call : event.attempt) ?? []) {
          tally?.end(event.status);
        }
        break;
      case 'message-sent':
      case 'message-received':
        this.#countMessage(this.#find(event.connection), event.type === 'message-sent');
        break;
      case 'open':
        this.#open(event.owner);
        break;
      case 'close':
        this.#recordsById.delete(event.owner.id);
        break;
      case 'attempt-start':
        break;
      default:
        this.#recordChange(event);
    }
  };

  #open(owner: OwnerInfo): void {
    const record = new OwnerRecord(owner);
    this.#records.set(owner, record);
    this.#recordsById.set(owner.id, new WeakRef(record));
    this.#finalizer.register(record, owner.id);
  }

  #find({ owner, id }: ConnectionInfo): ConnectionRecord | undefined {
    return this.#records.get(owner)?.connections.get(id);
  }

  #count(subject: CallInfo | AttemptInfo, tallies: readonly (Tally | undefined)[]): void {
    for (const tally of tallies) tally?.start();
    this.#countedIn.set(subject, tallies);
  }

  #countMessage(connection: ConnectionRecord | undefined, isSent: boolean): void {
    if (connection === undefined) return;
    connection[isSent ? 'messagesSent' : 'messagesReceived']++;
    connection[isSent ? 'lastSentAt' : 'lastReceivedAt'] = Date.now();
  }

  #recordChange(event: ObserverEvent): void {
    switch (event.type) {
      case 'state': {
        const owner = this.#records.get(event.owner);
        if (owner !== undefined) owner.state = event.state;
        owner?.log(`The state is ${event.state}`);
        break;
      }
      case 'connect-failed': {
        const failure = event.owner.kind === 'server' ? 'Cannot accept a connection from' : 'Cannot connect to';
        this.#records.get(event.owner)?.log(`${failure} ${event.address}: ${event.status.message}`, 'CT_WARNING');
        break;
      }
      case 'listener-open':
      case 'listener-close': {
        const { listener } = event;
        const owner = this.#records.get(listener.owner);
        if (event.type === 'listener-open') owner?.listeners.set(listener.id, listener);
        else owner?.listeners.delete(listener.id);
        owner?.log(`${event.type === 'listener-open' ? 'Listening' : 'No longer listening'} on ${listener.address}`);
        break;
      }
      case 'connection-open': {
        const owner = this.#records.get(event.connection.owner);
        owner?.connections.set(event.connection.id, new ConnectionRecord(event.connection));
        owner?.log(`The connection with ${event.connection.peer.address} is open`);
        break;
      }
      case 'connection-shutdown': {
        const { owner, peer } = event.connection;
        const connection = this.#find(event.connection);
        if (connection !== undefined) connection.isShuttingDown = true;
        this.#records.get(owner)?.log(`The connection with ${peer.address} is ending: ${event.reason.status.message}`);
        break;
      }
      case 'connection-close':
        this.#records.get(event.connection.owner)?.connections.delete(event.connection.id);
    }
  }
}
