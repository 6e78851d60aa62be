import type { Observer, ObserverEvent } from '@switchyard/core';
import { describeEvent, printable } from '@switchyard/core/internal';
import { LogVerbosity } from '../values/constants.js';
import { log } from '../values/logging.js';

const asked = (process.env.GRPC_NODE_TRACE ?? process.env.GRPC_TRACE ?? '').split(',').map((name) => name.trim());

/** The names of grpc-js's tracers under which an event is logged. It is shown under the first that is on. */
function tracersOf(event: ObserverEvent, isServer: boolean): readonly string[] {
  const isOfCall = /^(call|attempt|message)-/.test(event.type);
  if (isServer) return isOfCall ? ['server_call'] : ['server'];
  if (event.type.startsWith('attempt-')) return ['retrying_call', 'load_balancing_call', 'call_stream'];
  if (isOfCall) return ['resolving_call', 'subchannel_call', 'call_stream'];
  return event.type.startsWith('connect') ? ['subchannel', 'transport'] : ['channel', 'connectivity_state'];
}

function isOn(tracer: string): boolean {
  return (asked.includes('all') || asked.includes(tracer)) && !asked.includes(`-${tracer}`);
}

/** The observer behind `GRPC_TRACE`, if that is set. */
export function tracingObservers(side: 'channel' | 'server'): Observer[] {
  const trace: Observer = (event) => {
    const tracer = tracersOf(event, side === 'server').find(isOn);
    if (tracer === undefined) return;
    const origin = `${new Date().toISOString()} | switchyard ${process.pid}`;
    log(LogVerbosity.DEBUG, `${origin} | ${tracer} | ${printable(describeEvent(event))}`);
  };
  return asked.some(Boolean) ? [trace] : [];
}
