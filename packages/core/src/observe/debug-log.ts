import { debugLog } from '../platform/log.js';
import { printable } from '../util/text.js';
import { codeName, type Status } from '../values/status.js';
import type { AttemptInfo, CallInfo, ConnectionInfo, Observer, ObserverEvent, OwnerInfo } from './observer.js';

/** The observer behind `NODE_DEBUG=switchyard`, if that is set. It logs no metadata and no message. */
export function debugObserver(): Observer[] {
  return debugLog === undefined ? [] : [(event) => debugLog?.(printable(describeEvent(event)))];
}

const ownerId = ({ kind, id }: OwnerInfo): string => `${kind}#${id}`;
const connectionId = ({ owner, id }: ConnectionInfo): string => `${ownerId(owner)} connection#${id}`;
const callId = ({ owner, connection, id }: CallInfo): string =>
  `${connection ? connectionId(connection) : ownerId(owner)} call#${id}`;
const attemptId = ({ call, id }: AttemptInfo): string => `${callId(call)} attempt#${id}`;
const outcome = ({ code, message }: Status): string => `${codeName(code)} ${message}`.trim();

export function describeEvent(event: ObserverEvent): string {
  switch (event.type) {
    case 'open':
    case 'close':
      return `${ownerId(event.owner)} ${event.type} ${event.owner.target}`;
    case 'state':
      return `${ownerId(event.owner)} is ${event.state}`;
    case 'listener-open':
    case 'listener-close':
      return `${ownerId(event.listener.owner)} ${event.type} ${event.listener.address}`;
    case 'connect-failed': {
      const failure = event.owner.kind === 'server' ? 'could not accept a connection from' : 'could not connect to';
      return `${ownerId(event.owner)} ${failure} ${event.address}: ${outcome(event.status)}`;
    }
    case 'connection-open':
    case 'connection-close':
      return `${connectionId(event.connection)} ${event.type} ${event.connection.peer.address}`;
    case 'connection-shutdown':
      return `${connectionId(event.connection)} is shutting down: ${outcome(event.reason.status)}`;
    case 'call-start':
      return `${callId(event.call)} started ${event.call.path}`;
    case 'call-end':
      return `${callId(event.call)} ended ${outcome(event.status)}`;
    case 'attempt-start':
      return `${attemptId(event.attempt)} started (${event.attempt.kind})`;
    case 'attempt-sent':
      return `${attemptId(event.attempt)} sent on connection#${event.connection.id}`;
    case 'attempt-end':
      return `${attemptId(event.attempt)} ended ${outcome(event.status)}`;
    case 'message-sent':
    case 'message-received':
      return `${callId(event.call)} ${event.type}`;
  }
}
