export { ChunkBuffer } from './buffers/chunk-buffer.js';
export { CompositeBuffer } from './buffers/composite-buffer.js';
export { detectLeaks, type LeakDetector } from './buffers/leaks.js';
export { type BufferPool, type BufferPoolOptions, createBufferPool, Lease, type MemoryOwner } from './buffers/pool.js';
export { interceptRelease, type ReadableBuffer } from './buffers/readable-buffer.js';
export { type Codec, encodeMessage, type MessageSink, type ObjectCodec } from './codec.js';
export { bytesCodec, jsonCodec } from './codecs.js';
export type * from './contract/connection.js';
export type * from './contract/provider.js';
export type * from './contract/stream.js';
export {
  type Credentials,
  insecure,
  local,
  type Pem,
  refuseTls,
  type SecurityLevel,
  type TlsCredentials,
  type TlsOptions,
} from './credentials.js';
export type * from './interceptor.js';
export { Metadata, type MetadataInit, type MetadataValue, type MetadataValueOf } from './metadata.js';
export { binaryKey, type Marshaller, type MetadataKey, textKey } from './metadata-key.js';
export type { InputOf, Method, Methods, OutputOf, Service } from './method.js';
export type * from './observer.js';
export type { LimitOptions } from './runtime/defaults.js';
export type { KeepaliveOptions } from './runtime/keepalive.js';
export { observeAll } from './runtime/observers.js';
export { Code, codeName, type Status, toCode } from './status.js';
export type { StatusDetail } from './status-details.js';
export { StatusError, type StatusErrorOptions } from './status-error.js';
export { tls } from './tls.js';
export { BaseConnection } from './toolkit/base-connection.js';
export { BaseStream } from './toolkit/base-stream.js';
export { checkSendSize } from './toolkit/limits.js';
