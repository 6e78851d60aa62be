// All of core that needs no Node. A browser build takes each `x.web.ts` in place of its `x.ts`.
export { ChunkBuffer } from './buffers/chunk-buffer.js';
export { CompositeBuffer } from './buffers/composite-buffer.js';
export { detectLeaks, type LeakDetector } from './buffers/leaks.js';
export { type BufferPool, type BufferPoolOptions, createBufferPool, Lease, type MemoryOwner } from './buffers/pool.js';
export { interceptRelease, type ReadableBuffer } from './buffers/readable-buffer.js';
export { type ContextKey, type ContextValues, createContextKey } from './call/context-values.js';
export type * from './call/interceptor.js';
export type * from './contract/connection.js';
export type * from './contract/provider.js';
export type * from './contract/stream.js';
export type * from './observe/observer.js';
export { observeAll } from './observe/observers.js';
export { BaseConnection } from './transport/base-connection.js';
export { BaseStream } from './transport/base-stream.js';
export type { KeepaliveOptions } from './transport/keepalive.js';
export type { MessageDialContext, MessageLink } from './transport/messages/message-link.js';
export { createMessageTransport, type MessageTransportOptions } from './transport/messages/message-transport.js';
export type { WebOptions } from './transport/page-guard.js';
export type { RateLimit } from './util/token-bucket.js';
export { type Codec, encodeMessage, type MessageSink, type ObjectCodec } from './values/codec.js';
export { bytesCodec, jsonCodec } from './values/codecs.js';
export {
  type Credentials,
  insecure,
  local,
  type Pem,
  refuseTls,
  type SecurityLevel,
  type TlsCredentials,
  type TlsOptions,
} from './values/credentials.js';
export { checkSendSize, type LimitOptions, type Limits } from './values/limits.js';
export { Metadata, type MetadataInit, type MetadataValue, type MetadataValueOf } from './values/metadata.js';
export { binaryKey, type Marshaller, type MetadataKey, textKey } from './values/metadata-key.js';
export type { InputOf, Method, MethodCodecs, Methods, OutputOf, Service } from './values/method.js';
export { Code, codeName, type Status, toCode } from './values/status.js';
export type { StatusDetail } from './values/status-details.js';
export { StatusError, type StatusErrorOptions } from './values/status-error.js';
