import type {
  ContextKey,
  ContextValues,
  Interceptor,
  LimitOptions,
  Metadata,
  MetadataInit,
  Method,
  SecurityLevel,
} from '@switchyard/core';

/**
 * What holds for one call.
 *
 * @example
 * await orders.get({ id: 7 }, { timeoutMs: 500, metadata: { 'x-tenant': 'acme' }, signal });
 */
export interface CallOptions extends LimitOptions {
  /** Aborting it ends the call with CANCELLED. */
  readonly signal?: AbortSignal | undefined;
  /** The time for the whole call, waiting and retries included. Default: the service config's, or none. */
  readonly timeoutMs?: number | undefined;
  /** A handler's context, whose deadline and cancellation this call then shares. */
  readonly parent?: ParentCall | undefined;
  readonly metadata?: MetadataInit | undefined;
  /** For this call's interceptors, which find them in `call.values`: `[[key, value]]`, or a handler's `context.values`. */
  readonly values?: Iterable<readonly [ContextKey<unknown>, unknown]> | undefined;
  /** Waits for a connection instead of failing while there is none. Default: the service config's, or false. */
  readonly waitForReady?: boolean | undefined;
  /** The algorithm for requests, such as `gzip`, or `identity` for none. Default: the channel's. */
  readonly compression?: string | undefined;
  /** Applied after the channel's. */
  readonly callCredentials?: CallCredentials | undefined;
  /**
   * Lets the `bytes` fields of large replies be views of the transport's memory, which saves a copy. They are valid
   * until the next read, or until the call is disposed. For streamed replies and `openCall`; a single reply is
   * borrowed with `borrowReply`. Default: false.
   */
  readonly borrowMessages?: boolean | undefined;
  /** Not called if the server ends the call without sending headers. */
  readonly onHeaders?: ((headers: Metadata) => void) | undefined;
  /** Called once, just before the call's outcome is given, whatever that is. */
  readonly onTrailers?: ((trailers: Metadata) => void) | undefined;
  /** No option. It keeps a handler's context, whose metadata holds its caller's credentials, from passing for options. */
  readonly wasRequestCompressed?: 'a context is not call options: pass { parent: context }' | undefined;
}

/** For `waitForReady` and `ping`. */
export interface WaitOptions {
  /** Then it rejects with DEADLINE_EXCEEDED. Default: no limit. */
  readonly timeoutMs?: number | undefined;
  /** Aborting it rejects with CANCELLED. */
  readonly signal?: AbortSignal | undefined;
}

/** The call on whose behalf another is made. A handler's context is one. */
export interface ParentCall {
  readonly signal?: AbortSignal | undefined;
  readonly deadline?: Date | undefined;
}

/**
 * Adds metadata, such as a token, to each attempt once its connection is known.
 *
 * @example
 * const callCredentials = { getMetadata: async () => ({ authorization: `Bearer ${await freshToken()}` }) };
 */
export interface CallCredentials {
  getMetadata(attempt: CredentialsRequest): MetadataInit | PromiseLike<MetadataInit>;
  /** On a weaker connection the call fails with UNAUTHENTICATED, and nothing is sent. Default: `'privacy'`. */
  readonly minSecurityLevel?: SecurityLevel | undefined;
}

/** The attempt that call credentials are asked to vouch for. */
export interface CredentialsRequest {
  /** `/package.Service/Method` */
  readonly path: string;
  readonly authority: string;
  readonly securityLevel: SecurityLevel;
}

/** A call that is about to be made, as an interceptor sees it. */
export interface OutgoingCall {
  readonly method: Method;
  /** The channel's target, with its scheme. */
  readonly target: string;
  /** A copy of the caller's metadata. Changes that are made before `next()` are sent. */
  readonly metadata: Metadata;
  /** A copy of the caller's `values`, shared by the call's interceptors. They are not sent. */
  readonly values: ContextValues;
  readonly deadline: Date | undefined;
  /** Brings the deadline forward to this long from now, unless it is sooner already. */
  limitTimeout(timeoutMs: number): void;
  /** Before `next()`, for a method that takes one request: a copy of it as the caller gave it, before any hook. */
  readRequest(): Promise<unknown>;
}

/**
 * Middleware around a call and all its attempts. The caller gets the outcome when the outermost has returned.
 * It may call `next` again until a reply has been delivered, or answer a unary call by returning a reply instead.
 * Such a reply passes the `onResponse` hooks of the outer interceptors, and comes without headers. A reply that is
 * returned after `next` has been called is ignored.
 *
 * @example
 * const tagged: ClientInterceptor = (call, next) => {
 *   call.metadata.set('x-request-id', crypto.randomUUID());
 *   return next();
 * };
 */
export type ClientInterceptor = Interceptor<OutgoingCall>;

export function checkTimeout(timeoutMs: number): void {
  if (typeof timeoutMs === 'number' && !Number.isNaN(timeoutMs)) return;
  throw new TypeError('timeoutMs must be a number of milliseconds');
}
