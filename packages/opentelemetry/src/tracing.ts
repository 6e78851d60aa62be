import {
  type Attributes,
  context,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  type TextMapPropagator,
  type Tracer,
  type TracerProvider,
  trace,
} from '@opentelemetry/api';
import type { ClientInterceptor } from '@switchyard/client';
import { Code, StatusError } from '@switchyard/core';
import { isEmpty, isError, messageOf } from '@switchyard/core/internal';
import { checkOptions, objectWith } from '@switchyard/registry/schemas';
import type { ServerInterceptor } from '@switchyard/server';
import * as z from 'zod/mini';
import { metadataGetter, metadataSetter } from './carrier.js';
import { SCOPE } from './scope.js';

/** Where spans go, and how their context crosses in metadata. */
export interface TracingOptions {
  /** Default: the global one, even if it is registered later. */
  readonly tracerProvider?: TracerProvider | undefined;
  /** Default: the global one. */
  readonly propagator?: TextMapPropagator | undefined;
}

/** The codes that mark a server's span as failed. The others are the caller's doing. */
const SERVER_FAULTS: readonly Code[] = [
  Code.UNKNOWN,
  Code.DEADLINE_EXCEEDED,
  Code.UNIMPLEMENTED,
  Code.INTERNAL,
  Code.UNAVAILABLE,
  Code.DATA_LOSS,
];

/**
 * Gives each call a span under the active one, and sends its context in the call's metadata.
 *
 * @example
 * createChannel('localhost:50051', { interceptors: [clientTracing()] });
 */
export function clientTracing(options: TracingOptions = {}): ClientInterceptor {
  const { tracer, propagator } = parseTracingOptions(options);
  return async ({ method, metadata, target }, next) => {
    const attributes = { ...methodAttributes(method.path), 'grpc.target': target };
    const span = tracer.startSpan(method.path.slice(1), { kind: SpanKind.CLIENT, attributes });
    const active = trace.setSpan(context.active(), span);
    try {
      propagator.inject(active, metadata, metadataSetter);
      await context.with(active, next);
      end(span, Code.OK, undefined);
    } catch (error) {
      end(span, codeOf(error), messageOf(error));
      throw error;
    }
  };
}

/**
 * Gives each call a span under its client's, which is the active one in later interceptors and in the handler.
 *
 * @example
 * createServer({ interceptors: [serverTracing()] });
 */
export function serverTracing(options: TracingOptions = {}): ServerInterceptor {
  const { tracer, propagator } = parseTracingOptions(options);
  return async (call, next) => {
    const { path } = call.method;
    const parent = propagator.extract(ROOT_CONTEXT, call.metadata, metadataGetter);
    const attributes = { ...methodAttributes(path), 'grpc.peer': call.peer.address };
    const span = tracer.startSpan(path.slice(1), { kind: SpanKind.SERVER, attributes }, parent);
    try {
      await context.with(trace.setSpan(parent, span), next);
      end(span, Code.OK, undefined);
    } catch (error) {
      // What a handler throws after its call was cancelled is not what the client saw.
      const outcome: unknown = call.signal.aborted ? call.signal.reason : error;
      if (isError(outcome) && !(outcome instanceof StatusError)) span.recordException(outcome);
      end(span, codeOf(outcome), SERVER_FAULTS.includes(codeOf(outcome)) ? messageOf(outcome) : undefined);
      throw error;
    }
  };
}

function parseTracingOptions(options: TracingOptions): {
  tracer: Tracer;
  propagator: Pick<TextMapPropagator, 'inject' | 'extract'>;
} {
  const checked = isEmpty(options) ? options : checkOptions(optionsSchema, options, 'tracing options');
  const { tracerProvider = trace, propagator = propagation } = checked;
  return { tracer: tracerProvider.getTracer(SCOPE), propagator };
}

function methodAttributes(path: string): Attributes {
  const slash = path.lastIndexOf('/');
  return { 'rpc.system': 'grpc', 'rpc.service': path.slice(1, slash), 'rpc.method': path.slice(slash + 1) };
}

function codeOf(error: unknown): Code {
  return error instanceof StatusError ? error.code : Code.UNKNOWN;
}

function end(span: Span, code: Code, fault: string | undefined): void {
  span.setAttribute('rpc.grpc.status_code', code);
  if (fault !== undefined) span.setStatus({ code: SpanStatusCode.ERROR, message: fault });
  span.end();
}

function optionsSchema(): z.ZodMiniType<TracingOptions> {
  return z.strictObject({
    tracerProvider: z.optional(objectWith<TracerProvider>(['getTracer'], 'a TracerProvider')),
    propagator: z.optional(objectWith<TextMapPropagator>(['inject', 'extract'], 'a TextMapPropagator')),
  });
}
