import type { ReadableBuffer } from '../buffers/readable-buffer.js';
import type { Codec } from '../values/codec.js';
import type { Metadata } from '../values/metadata.js';
import type { Method, MethodCodecs, Service } from '../values/method.js';
import type { Status } from '../values/status.js';

/**
 * One call, as one side sees it.
 *
 *     client sends:  head     message*  half-close
 *     server sends:  headers  message*  status
 *
 * Everything arrives in the order sent. Messages arrive only on demand, and a half-close or a status
 * waits behind them. `onClose` fires exactly once and last; after it every method is harmless.
 *
 * A method may fire its own stream's events synchronously, but never the peer's, and `write` fires none.
 * Events never throw.
 */
export interface Stream {
  /** Payload bytes so far, as they travel: after compression, without framing. */
  readonly bytesSent: number;
  readonly bytesReceived: number;
  /** Allows `count` more messages to be delivered. */
  request(count: number): void;
  /**
   * Captures the message before returning, by encoding or copying it, and sends it in its turn.
   * Returns false when the writer should wait for `onWritable`; a write is accepted all the same.
   *
   * If the codec throws, or the message is over `maxSendMessageBytes` (RESOURCE_EXHAUSTED), this throws,
   * nothing of the message is sent, and the stream is as it was.
   */
  write(message: unknown, codec: Codec, compress: boolean): boolean;
  /** Ends the stream now, dropping what is unsent and unread. This side sees `status`; the peer, CANCELLED. */
  cancel(status: Status): void;
}

/** The client's end of one call. */
export interface ClientStream extends Stream {
  /** True if the server is already known to have the call, so that it cannot end as unprocessed. */
  readonly accepted: boolean;
  /**
   * For a transport that queues calls. If the server has yet to be told of this one, this returns true and calls back
   * once it has been. The channel keeps large requests until then, so that the call can move to another connection.
   */
  whenStarted?(callback: () => void): boolean;
  /** Says that no more messages follow. */
  halfClose(): void;
}

/** The server's end of one call. */
export interface ServerStream extends Stream {
  /** At most once, and before the first message. `compression` is used only if the client accepts it. */
  sendHeaders(headers: Metadata, compression?: string): void;
  /**
   * Sends the code, text and trailers after the messages already written, and drops unread requests.
   * If no headers were sent, the client is told of none. `onClose` follows when all has left.
   */
  close(status: Status): void;
}

/** What a transport tells either end of one call. */
export interface StreamEvents {
  /**
   * Each message's bytes go to the application whole, so a transport that has to gather them does so in new memory.
   * @internal
   */
  readonly keepsBytes?: boolean;
  /** The receiver now owns the buffer and must release it. It may keep it for as long as it likes. */
  onMessage(buffer: ReadableBuffer, wasCompressed: boolean): void;
  /** A message that travelled as an object, with its sender's codec and its size in bytes. The receiver owns it. */
  onObject(message: unknown, codec: Codec, size?: number): void;
  /** Fires once after `write` has returned false, when there is room again. */
  onWritable(): void;
}

/** What a transport tells the client's end of one call. */
export interface ClientStreamEvents extends StreamEvents {
  onHeaders(headers: Metadata): void;
  /** The call is over, so writing is pointless, but its status is waiting behind unread messages. */
  onWriteClosed(): void;
  /** The server's status, or what went wrong: a lost link is UNAVAILABLE, after the whole messages that arrived. */
  onClose(status: Status, progress: Progress): void;
}

/** What a transport tells the server's end of one call. */
export interface ServerStreamEvents extends StreamEvents {
  onHalfClose(): void;
  /** The status that this side gave, or at once CANCELLED if the client cancelled or the link was lost. */
  onClose(status: Status): void;
}

/**
 * How far a call got. `'unsent'`: it never left this side. `'refused'`: the server promises that no
 * handler saw it. Both are safe to repeat. `'processed'`: a handler may have seen it.
 */
export type Progress = 'unsent' | 'refused' | 'processed';

/**
 * All that is fixed about a call. Here and in headers and trailers, metadata belongs to the
 * receiver, and the sender must not touch it again.
 */
export interface CallHead {
  /** `/package.Service/Method` */
  readonly path: string;
  readonly authority: string;
  readonly metadata: Metadata;
  /** The time left when the head is handed over. The transport carries it; the channel and server enforce it. */
  readonly timeoutMs: number | undefined;
  /** The message format, such as `json`. Left out for protobuf. */
  readonly contentSubtype: string | undefined;
  /** The algorithm for those requests that are written with `compress`. */
  readonly compression: string | undefined;
  /** On the server, the algorithms that the client can undo. */
  readonly acceptedCompressions?: readonly string[] | undefined;
  /** On the client, whether the method takes a stream of requests, if known, for a transport that cannot carry one. */
  readonly requestStream?: boolean | undefined;
  /**
   * On the server, what the transport's protocol has to say about the method.
   * @internal
   */
  readonly terms?: CallTerms | undefined;
}

/** @internal */
export interface CallTerms {
  /** The code for a request that is cut short, or cannot be decompressed or decoded. gRPC's is INTERNAL. */
  readonly unreadableCode: Status['code'];
  /** Why the call may not reach the method, as the end of a sentence. A server's fallback has no method. */
  objectionTo(method: Method | undefined): string | undefined;
  /** The codecs for a content subtype that the method lacks, if they can be made. */
  deriveCodecs(method: Method, service: Service): MethodCodecs | undefined;
}
