// The ways into a channel that are not public. Symbols are shared, so caller and channel may be of different copies.
import type { Method } from '@switchyard/core';
import type { CallOptions, ClientInterceptor } from './api/call-options.js';
import type { CallHandle, CallListener } from './call/handle.js';

export const BIND_METHOD = Symbol.for('switchyard.bindMethod.v1');
export const START_CALL = Symbol.for('switchyard.startCall.v1');

/** For clients: the function that makes calls of one method, in the form that suits its shape. */
export interface MethodBinder {
  [BIND_METHOD](
    method: Method,
    interceptors?: readonly ClientInterceptor[],
  ): (input: unknown, options?: CallOptions) => unknown;
}

/** For adapters that have callbacks of their own, and so need no promise or iterator between. */
export interface CallStarter {
  /**
   * The listener takes the place of the options `onHeaders` and `onTrailers`. `authority` is the server's name in
   * this call alone; it changes neither the connection nor the name that its certificate was checked against.
   */
  [START_CALL](method: Method, options: CallOptions, listener: CallListener, authority?: string): CallHandle;
}
