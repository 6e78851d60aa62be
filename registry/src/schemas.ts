// The option schemas that channels and servers share. Nothing here is public: it may change in any release.
import type { BufferPool, Credentials, Observer } from '@switchyard/core';
import { isCredentials, parseLazily } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import type { Registry } from './registry.js';

const REGISTRY_METHODS = ['get', 'resolve'];

/** Throws a TypeError that names `subject` and each bad field. `build` is called once, on first use. */
export function checkOptions<T>(build: () => z.ZodMiniType<T>, value: unknown, subject: string): T {
  return parseLazily(english, build, value, subject);
}

/** Whether the options of a channel or a server are a registry and nothing else, and so need no schema. */
export function isOnlyRegistry(options: { readonly registry: Registry } | undefined): boolean {
  for (const name in options) if (name !== 'registry') return false;
  return options?.constructor === Object && hasMethods(options.registry, REGISTRY_METHODS);
}

function hasMethods(value: unknown, methods: readonly string[]): boolean {
  return methods.every((name) => typeof (value as Record<string, unknown> | undefined)?.[name] === 'function');
}

/** The schema of an option that is a function. */
export function callback<T>(): z.ZodMiniType<T> {
  return z.custom<T>((value) => typeof value === 'function', 'expected a function');
}

/** An object that has these methods. Its class is not checked: it may come from another copy of Switchyard. */
export function objectWith<T>(methods: readonly string[], expected: string): z.ZodMiniType<T> {
  return z.custom<T>((value) => hasMethods(value, methods), `expected ${expected}`);
}

/** The schema of a duration, which may be Infinity. */
export function milliseconds(least = 1): z.ZodMiniType<number> {
  const isDuration = (value: unknown): boolean => typeof value === 'number' && value >= least;
  return z.custom<number>(isDuration, `expected a number of milliseconds, ${least} or more`);
}

/** The schema of what `local()`, `insecure()` and `tls()` give. */
export function credentials(): z.ZodMiniType<Credentials> {
  return z.custom<Credentials>(isCredentials, 'expected local(), insecure() or tls()');
}

/** The schema of an option that people look for here, and that belongs elsewhere. */
export function misplaced(place: string): z.ZodMiniType<undefined> {
  return z.optional(z.never(`it belongs in ${place}`));
}

/** For `tls()` and its like in the place of options, of which a schema would only list the members. */
export function refuseBareCredentials(options: unknown, subject: string, usage: string): void {
  if (isCredentials(options)) throw new TypeError(`Invalid ${subject}: these are credentials; write ${usage}`);
}

/** The schema of a size: 0 or more, or Infinity. */
export function byteCount(): z.ZodMiniType<number> {
  const isCount = (value: unknown): boolean =>
    value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && (value as number) >= 0);
  return z.custom<number>(isCount, 'expected a whole number of bytes, 0 or more, or Infinity');
}

/** The schema of a limit on a number of things: 1 or more, or Infinity. */
export function count(): z.ZodMiniType<number> {
  const isCount = (value: unknown): boolean =>
    value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && (value as number) > 0);
  return z.custom<number>(isCount, 'expected a whole number, 1 or more, or Infinity');
}

// The return type is left to inference: it is the point of the function.
/** The schemas of the options that channels and servers share. */
export function commonOptions<Interceptor>() {
  return {
    registry: objectWith<Registry>(REGISTRY_METHODS, 'a registry of transports, from createRegistry()'),
    maxReceiveMessageBytes: z.optional(byteCount()),
    maxSendMessageBytes: z.optional(byteCount()),
    maxMetadataBytes: z.optional(byteCount()),
    interceptors: z.optional(z.array(callback<Interceptor>())),
    observers: z.optional(z.array(callback<Observer>())),
    compression: z.optional(z.string().check(z.minLength(1))),
    bufferPool: z.optional(objectWith<BufferPool>(['acquire', 'recycle'], 'a pool, as from createBufferPool()')),
    keepalive: z.optional(
      z.strictObject({
        intervalMs: milliseconds(),
        timeoutMs: z.optional(milliseconds()),
        withoutCalls: z.optional(z.boolean()),
      }),
    ),
  };
}
