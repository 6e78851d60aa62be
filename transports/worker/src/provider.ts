import { createMessageTransport, type TransportProvider } from '@switchyard/core';
import { checkOptionNames } from '@switchyard/core/internal';
import { doorOn, type WorkerPort } from './door.js';
import { byName } from './platform.js';

/** The options of `worker:` addresses. */
export interface WorkerOptions {
  /**
   * One end of a `MessageChannel`, whose other end is given to the transport of another thread or frame. Each side
   * then reaches the other's listeners, and no others. A browser needs this; Node finds any thread without it.
   */
  readonly port?: WorkerPort | undefined;
}

/** Serves and dials `worker:name`, between the threads of one process. */
export function workerTransport(options: WorkerOptions = {}): TransportProvider {
  checkOptionNames(options, ['port'], 'worker options');
  const { port } = options;
  if (port !== undefined && (typeof port?.postMessage !== 'function' || typeof port.start !== 'function')) {
    throw new TypeError('Invalid worker options: port must be a MessagePort, one end of a MessageChannel');
  }
  return createMessageTransport({
    type: 'worker',
    isLocal: true,
    securityLevel: 'privacy',
    validate(name) {
      // `worker:50051` is a host and a port.
      if (/^(?!\d+$)[\w.-]{1,200}$/.test(name)) return;
      throw new TypeError(
        'write it as worker:name, with up to 200 letters, digits, "_", "." and "-", and not digits alone',
      );
    },
    ...(port === undefined ? byName : doorOn(port)),
  });
}
