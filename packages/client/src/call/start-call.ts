import type { Method } from '@switchyard/core';
import type { CallOptions } from '../api/call-options.js';
import { ClientCall } from './client-call.js';
import type { CallEnvironment } from './environment.js';
import type { CallHandle, CallListener } from './handle.js';
import { InterceptedCall } from './intercepted-call.js';

/** The way into the one call path, for every shape and adapter. */
export function startCall(
  environment: CallEnvironment,
  method: Method,
  options: CallOptions,
  listener: CallListener,
  authority?: string,
): CallHandle {
  if (environment.interceptors.length > 0)
    return new InterceptedCall(environment, method, options, listener, authority);
  const call = new ClientCall(environment, method, options, listener, authority);
  call.start();
  return call;
}
