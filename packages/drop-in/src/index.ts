// The public names of @grpc/grpc-js 1.14.
import type {
  ClientDuplexStream,
  ClientReadableStream,
  ClientUnaryCall,
  ClientWritableStream,
} from './client/calls.js';
import type { Untyped } from './values/untyped.js';

export { ListenerBuilder, RequesterBuilder } from './client/builders.js';
export { CallCredentials, type OAuth2Client } from './client/call-credentials.js';
export type {
  ClientDuplexStream,
  ClientReadableStream,
  ClientUnaryCall,
  ClientWritableStream,
  UnaryCallback as requestCallback,
} from './client/calls.js';
export { Channel, type ChannelInterface, type InterceptingListener } from './client/channel.js';
export { ChannelCredentials, type VerifyOptions } from './client/channel-credentials.js';
export { Client, type ClientOptions, closeClient, getClientChannel, waitForClientReady } from './client/client.js';
export { credentials } from './client/credentials.js';
export {
  type CallOptions,
  InterceptingCall,
  type Interceptor,
  InterceptorConfigurationError,
  type InterceptorOptions,
  type InterceptorProvider,
  type Listener,
  type NextCall,
  type Requester,
} from './client/interceptors.js';
export type { CallInvocationTransformer, CallProperties } from './client/invoke.js';
export {
  type GrpcObject,
  loadPackageDefinition,
  makeClientConstructor,
  makeClientConstructor as makeGenericClientConstructor,
  type ServiceClientConstructor,
} from './client/service-clients.js';
export { ResponderBuilder, ServerListenerBuilder } from './server/builders.js';
export type {
  handleBidiStreamingCall,
  handleClientStreamingCall,
  handleServerStreamingCall,
  handleUnaryCall,
  ServerDuplexStream,
  ServerErrorResponse,
  ServerReadableStream,
  ServerUnaryCall,
  ServerWritableStream,
  sendUnaryData,
  UntypedHandleCall,
  UntypedServiceImplementation,
} from './server/calls.js';
export { addAdminServicesToServer, getChannelzHandlers, getChannelzServiceDefinition } from './server/channelz.js';
export type { ConnectionInjector } from './server/injector.js';
export {
  type FullResponder,
  type FullServerListener,
  type Responder,
  ServerInterceptingCall,
  type ServerInterceptingCallInterface,
  type ServerInterceptor,
  type ServerListener,
} from './server/interceptors.js';
export { Server, type ServerOptions } from './server/server.js';
export { type KeyCertPair, ServerCredentials } from './server/server-credentials.js';
export {
  CompressionAlgorithms as compressionAlgorithms,
  ConnectivityState as connectivityState,
  LogVerbosity as logVerbosity,
  Propagate as propagate,
  Status as status,
} from './values/constants.js';
export type {
  Deserialize as deserialize,
  MethodDefinition,
  ProtobufTypeDefinition,
  Serialize as serialize,
  ServerMethodDefinition,
  ServiceDefinition,
} from './values/definitions.js';
export { setLogger, setLogVerbosity } from './values/logging.js';
export { Metadata, type MetadataOptions, type MetadataValue } from './values/metadata.js';
export type {
  ChannelOptions,
  LoadBalancingConfig,
  MethodConfig,
  RetryPolicy,
  ServiceConfig,
} from './values/options.js';
export { type Deadline, type ServiceError, StatusBuilder, type StatusObject } from './values/status.js';
export { experimental, load, load as loadObject, ServerMetricRecorder } from './values/unsupported.js';

/** A client's call of any shape. */
export type Call =
  | ClientUnaryCall
  | ClientReadableStream<Untyped>
  | ClientWritableStream<Untyped>
  | ClientDuplexStream<Untyped, Untyped>;
