export * from '@switchyard/client';
export {
  type BufferPool,
  type BufferPoolOptions,
  binaryKey,
  bytesCodec,
  Code,
  type Codec,
  type ConnectivityState,
  type Credentials,
  codeName,
  createBufferPool,
  type InputOf,
  insecure,
  jsonCodec,
  type KeepaliveOptions,
  type Listener,
  local,
  type Marshaller,
  type MessageHooks,
  Metadata,
  type MetadataInit,
  type MetadataKey,
  type MetadataValue,
  type Method,
  type Methods,
  type Next,
  type Observer,
  type ObserverEvent,
  type OutputOf,
  observeAll,
  type Peer,
  type SecurityLevel,
  type Service,
  type StatusDetail,
  StatusError,
  type StatusErrorOptions,
  type TlsCredentials,
  type TlsOptions,
  textKey,
  tls,
} from '@switchyard/core';
export {
  type ConversionOptions,
  fromGrpcJs,
  fromProtobufEs,
  fromTsProto,
  type LoadProtoOptions,
  loadProto,
  type MessageCodec,
  type ParseProtoOptions,
  type Proto,
  parseProto,
} from '@switchyard/protobuf';
export { createRegistry, type Registry } from '@switchyard/registry';
export * from '@switchyard/server';
export {
  type Compressor,
  createHttp2Handler,
  type Http2Handler,
  type Http2HandlerOptions,
  type Http2Options,
} from '@switchyard/transport-http2';
export type { InprocMode, InprocOptions } from '@switchyard/transport-inproc';
export type { ShmOptions } from '@switchyard/transport-shm';
// These take the place of the client's and the server's own, which need a registry.
export {
  type ChannelOptions,
  createChannel,
  createDefaultRegistry,
  createServer,
  type DefaultRegistryOptions,
  type ServerOptions,
} from './defaults.js';
