import type {
  Codec,
  ContextValues,
  InputOf,
  Interceptor,
  Metadata,
  MetadataInit,
  Method,
  Methods,
  OutputOf,
  Peer,
} from '@switchyard/core';
import type { Bytes } from '@switchyard/core/internal';

/** What a handler knows of its call, and its means to answer beyond messages. */
export interface HandlerContext<M extends Method = Method> {
  /** The method that was called. For the fallback handler, a raw two-way stream with the path that was asked for. */
  readonly method: M;
  /** The name by which the client knows this server. */
  readonly authority: string;
  /** What the client sent with the call. */
  readonly metadata: Metadata;
  /** What interceptors hand to the handler, under keys from `createContextKey`. */
  readonly values: ContextValues;
  /** Fires on cancellation, the deadline or a lost peer, with a StatusError as its reason. It never fires on success. */
  readonly signal: AbortSignal;
  readonly deadline: Date | undefined;
  readonly peer: Peer;
  /** Sent before the first reply, or by `sendHeaders`. Later changes do not travel. */
  readonly headers: Metadata;
  /** Sent with the status, whether the call succeeds or fails. A thrown StatusError's own take precedence by name. */
  readonly trailers: Metadata;
  /** Sends `headers` now, with these added. Throws if they have already gone; does nothing once the call is over. */
  sendHeaders(headers?: MetadataInit): void;
  /** The compression algorithms that the client can undo. */
  readonly acceptedCompressions: readonly string[];
  /** The algorithm for replies, used if the client accepts it. Set it before the headers go. Default: the server's. */
  compression: string | undefined;
  /** Whether the replies from now on use that algorithm. Default: true. */
  compressReplies: boolean;
  /** Whether the latest request was compressed on its way. */
  readonly wasRequestCompressed: boolean;
}

type Either<Flag extends boolean, IfTrue, IfFalse> = Flag extends true ? IfTrue : IfFalse;

type Requests<M extends Method, Message = OutputOf<M['requestCodec']>> = boolean extends M['requestStream']
  ? Message & AsyncIterable<Message>
  : Either<M['requestStream'], AsyncIterable<Message>, Message>;

type Replies<M extends Method, Message = InputOf<M['responseCodec']>> = Either<
  M['responseStream'],
  AsyncIterable<Message> | Iterable<Message>,
  Message
>;

/** Takes the request, or an async iterable of them, and returns the reply, or an iterable of them. */
export type Handler<M extends Method = Method> = (
  request: Requests<M>,
  context: HandlerContext,
) => Replies<M> | PromiseLike<Replies<M>>;

/** A service's handlers. A method that is left out answers UNIMPLEMENTED. */
export type Implementation<M extends Methods> = { readonly [Name in keyof M]?: Handler<M[Name]> };

type RawCodec = Codec<Uint8Array, Bytes>;

/** Serves any path that no service has, as a two-way stream of raw messages. */
export type FallbackHandler = (
  requests: AsyncIterable<Bytes>,
  context: HandlerContext<Method<RawCodec, RawCodec, true, true>>,
) => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/**
 * Its `next` reads the request, runs the handler and sends the replies; the status goes when it has returned.
 *
 * @example
 * const needsTenant: ServerInterceptor = ({ metadata }, next) => {
 *   if (!metadata.has('x-tenant')) throw new StatusError(Code.INVALID_ARGUMENT, 'send x-tenant');
 *   return next();
 * };
 * createServer({ interceptors: [needsTenant] });
 */
export type ServerInterceptor = Interceptor<HandlerContext>;
