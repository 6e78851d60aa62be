import type { ClientStream, ClientStreamEvents } from '../contract/stream.js';
import { defer } from '../util/defer.js';
import type { Status } from '../values/status.js';

/** A stream that never starts: it ends with `status` as soon as its creator has had the chance to store it. */
export function unsentStream(status: Status, events: ClientStreamEvents): ClientStream {
  let isClosed = false;
  const close = (outcome: Status): void => {
    if (isClosed) return;
    isClosed = true;
    events.onClose(outcome, 'unsent');
  };
  defer(() => close(status));
  return {
    accepted: false,
    bytesSent: 0,
    bytesReceived: 0,
    request() {},
    write: () => false,
    halfClose() {},
    cancel: close,
  };
}
