import type { Attributes, MeterProvider } from '@opentelemetry/api';
import { type AttemptInfo, type CallInfo, codeName, type Observer, type ObserverEvent } from '@switchyard/core';
import { callback, checkOptions, objectWith } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import { createInstruments, type Instruments } from './instruments.js';
import { SCOPE } from './scope.js';

/** Where the metrics of calls go, and how they are labelled. */
export interface MetricsOptions {
  /** Required, as gRFC A66 asks. For the global one, pass `metrics.getMeterProvider()` once the SDK has started. */
  readonly meterProvider: MeterProvider;
  /** Whether `grpc.target` is this target rather than `other`. Default: always. */
  readonly recordTarget?: ((target: string) => boolean) | undefined;
  /** Whether `grpc.method` is this method rather than `other`. Default: unless no service of the server has it. */
  readonly recordMethod?: ((method: string, isKnown: boolean) => boolean) | undefined;
}

interface Measurement {
  readonly instruments: Instruments;
  readonly attributes: Attributes;
  readonly startedAt: number;
}

type EndEvent = Extract<ObserverEvent, { readonly bytesSent: number }>;

/**
 * Records the metrics of gRFC A66. Put it in the `observers` of channels and servers, or give it to `observeAll`.
 *
 * @example
 * observeAll(metricsObserver({ meterProvider: metrics.getMeterProvider() }));
 */
export function metricsObserver(options: MetricsOptions): Observer {
  const { meterProvider, recordTarget, recordMethod } = checkOptions(optionsSchema, options ?? {}, 'metrics options');
  const { clientCall, attempt, serverCall } = createInstruments(meterProvider.getMeter(SCOPE));
  const open = new WeakMap<CallInfo | AttemptInfo, Measurement>();

  function attributesOf({ owner, path, isKnownMethod }: CallInfo): Attributes {
    const name = path.slice(1);
    const method = (recordMethod?.(name, isKnownMethod) ?? isKnownMethod) ? name : 'other';
    if (owner.kind === 'server') return { 'grpc.method': method };
    return { 'grpc.method': method, 'grpc.target': (recordTarget?.(owner.target) ?? true) ? owner.target : 'other' };
  }

  function begin(subject: CallInfo | AttemptInfo, instruments: Instruments, attributes: Attributes): void {
    open.set(subject, { instruments, attributes, startedAt: performance.now() });
    instruments.started?.add(1, attributes);
  }

  function end(subject: CallInfo | AttemptInfo, { status, bytesSent, bytesReceived }: EndEvent): void {
    const measurement = open.get(subject);
    if (measurement === undefined) return;
    const { duration, sent, received } = measurement.instruments;
    const attributes = { ...measurement.attributes, 'grpc.status': codeName(status.code) };
    duration.record((performance.now() - measurement.startedAt) / 1000, attributes);
    sent?.record(bytesSent, attributes);
    received?.record(bytesReceived, attributes);
  }

  return (event) => {
    switch (event.type) {
      case 'call-start':
        return begin(
          event.call,
          event.call.owner.kind === 'server' ? serverCall : clientCall,
          attributesOf(event.call),
        );
      case 'attempt-start':
        return begin(event.attempt, attempt, attributesOf(event.attempt.call));
      case 'call-end':
        return end(event.call, event);
      case 'attempt-end':
        return end(event.attempt, event);
    }
  };
}

function optionsSchema(): z.ZodMiniType<MetricsOptions> {
  return z.strictObject({
    meterProvider: objectWith<MeterProvider>(['getMeter'], 'a MeterProvider'),
    recordTarget: z.optional(callback<MetricsOptions['recordTarget']>()),
    recordMethod: z.optional(callback<MetricsOptions['recordMethod']>()),
  });
}
