// The option schemas that channels and servers share. Nothing here is public: it may change in any release.
import type { BufferPool, Credentials, Observer } from '@switchyard/core';
import { isCredentials } from '@switchyard/core/internal';
import * as z from 'zod';
import type { Registry } from './registry.js';

export function callback<T>(): z.ZodType<T> {
  return z.custom<T>((value) => typeof value === 'function', 'expected a function');
}

/** An object that has these methods. Its class is not checked: it may come from another copy of Switchyard. */
export function objectWith<T>(methods: readonly string[], expected: string): z.ZodType<T> {
  const hasMethods = (value: unknown): boolean =>
    methods.every((name) => typeof (value as Record<string, unknown> | undefined)?.[name] === 'function');
  return z.custom<T>(hasMethods, `expected ${expected}`);
}

export function milliseconds(least = 1): z.ZodType<number> {
  const isDuration = (value: unknown): boolean => typeof value === 'number' && value >= least;
  return z.custom<number>(isDuration, `expected a number of milliseconds, ${least} or more`);
}

export function credentials(): z.ZodType<Credentials> {
  return z.custom<Credentials>(isCredentials, 'expected local(), insecure() or tls()');
}

export function byteCount(): z.ZodType<number> {
  const isCount = (value: unknown): boolean =>
    value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && (value as number) >= 0);
  return z.custom<number>(isCount, 'expected a whole number of bytes, 0 or more, or Infinity');
}

export function count(): z.ZodType<number> {
  const isCount = (value: unknown): boolean =>
    value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && (value as number) > 0);
  return z.custom<number>(isCount, 'expected a whole number, 1 or more, or Infinity');
}

// The return type is left to inference: it is the point of the function.
export function commonOptions<Interceptor>() {
  return {
    registry: objectWith<Registry>(['get', 'resolve'], 'a registry of transports, from createRegistry()'),
    maxReceiveMessageBytes: byteCount().optional(),
    maxSendMessageBytes: byteCount().optional(),
    maxMetadataBytes: byteCount().optional(),
    interceptors: z.array(callback<Interceptor>()).optional(),
    observers: z.array(callback<Observer>()).optional(),
    compression: z.string().min(1).optional(),
    bufferPool: objectWith<BufferPool>(['acquire', 'recycle'], 'a pool, as from createBufferPool()').optional(),
    keepalive: z
      .strictObject({
        intervalMs: milliseconds(),
        timeoutMs: milliseconds().optional(),
        withoutCalls: z.boolean().optional(),
      })
      .optional(),
  };
}
