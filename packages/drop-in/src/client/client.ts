import { ConnectivityState } from '../values/constants.js';
import type { Deserialize, Serialize } from '../values/definitions.js';
import type { Metadata } from '../values/metadata.js';
import type { ChannelOptions } from '../values/options.js';
import type { Deadline } from '../values/status.js';
import type {
  ClientDuplexStream,
  ClientReadableStream,
  ClientUnaryCall,
  ClientWritableStream,
  UnaryCallback,
} from './calls.js';
import { Channel, type ChannelInterface } from './channel.js';
import type { ChannelCredentials } from './channel-credentials.js';
import type { CallOptions, Interceptor, InterceptorProvider } from './interceptors.js';
import {
  type CallInvocationTransformer,
  type ClientSetup,
  checkInterceptors,
  invoke,
  methodOf,
  SETUP,
} from './invoke.js';

/** A channel's options, and those of the client above it. */
export type ClientOptions = Partial<ChannelOptions> & {
  /** A channel to use in place of a new one. The address and the credentials are then ignored. */
  channelOverride?: ChannelInterface;
  channelFactoryOverride?: (
    address: string,
    credentials: ChannelCredentials,
    options: ClientOptions,
  ) => ChannelInterface;
  interceptors?: Interceptor[];
  interceptor_providers?: InterceptorProvider[];
  callInvocationTransformer?: CallInvocationTransformer;
};

/** The base of generated clients, which can also call any method by its path. */
export class Client {
  /** Under a symbol, where no method's name can meet it and a proxy of the client can reach it. @internal */
  declare readonly [SETUP]: ClientSetup;

  constructor(address: string, credentials: ChannelCredentials, options: ClientOptions = {}) {
    const {
      interceptors,
      interceptor_providers,
      callInvocationTransformer,
      channelOverride,
      channelFactoryOverride,
      ...rest
    } = options ?? {};
    checkInterceptors({ interceptors, interceptor_providers }, 'options to the client constructor');
    const channel =
      channelOverride ??
      channelFactoryOverride?.(address, credentials, rest) ??
      new Channel(address, credentials, rest);
    this[SETUP] = { channel, interceptors, interceptor_providers, transform: callInvocationTransformer };
  }

  close(): void {
    this[SETUP].channel.close();
  }

  getChannel(): ChannelInterface {
    return this[SETUP].channel;
  }

  /** Connects, and calls back once the channel is ready, or with an error at the deadline. */
  waitForReady(deadline: Deadline, callback: (error?: Error) => void): void {
    const { channel } = this[SETUP];
    const check = (lateness?: Error): void => {
      if (lateness) {
        callback(new Error('Failed to connect before the deadline'));
        return;
      }
      const state = channel.getConnectivityState(true);
      if (state === ConnectivityState.READY) callback();
      else if (state === ConnectivityState.SHUTDOWN) callback(new Error('The channel has been closed'));
      else channel.watchConnectivityState(state, deadline, check);
    };
    process.nextTick(check);
  }

  makeUnaryRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    request: Request,
    metadata: Metadata,
    options: CallOptions,
    callback: UnaryCallback<Response>,
  ): ClientUnaryCall;
  makeUnaryRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    request: Request,
    metadata: Metadata,
    callback: UnaryCallback<Response>,
  ): ClientUnaryCall;
  makeUnaryRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    request: Request,
    options: CallOptions,
    callback: UnaryCallback<Response>,
  ): ClientUnaryCall;
  makeUnaryRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    request: Request,
    callback: UnaryCallback<Response>,
  ): ClientUnaryCall;
  makeUnaryRequest(
    path: string,
    serialize: Serialize<unknown>,
    deserialize: Deserialize<unknown>,
    ...args: unknown[]
  ): unknown {
    return invoke(this[SETUP], methodOf(path, serialize, deserialize, false, false), args);
  }

  makeClientStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    metadata: Metadata,
    options: CallOptions,
    callback: UnaryCallback<Response>,
  ): ClientWritableStream<Request>;
  makeClientStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    metadata: Metadata,
    callback: UnaryCallback<Response>,
  ): ClientWritableStream<Request>;
  makeClientStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    options: CallOptions,
    callback: UnaryCallback<Response>,
  ): ClientWritableStream<Request>;
  makeClientStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    callback: UnaryCallback<Response>,
  ): ClientWritableStream<Request>;
  makeClientStreamRequest(
    path: string,
    serialize: Serialize<unknown>,
    deserialize: Deserialize<unknown>,
    ...args: unknown[]
  ): unknown {
    return invoke(this[SETUP], methodOf(path, serialize, deserialize, true, false), args);
  }

  makeServerStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    request: Request,
    metadata: Metadata,
    options?: CallOptions,
  ): ClientReadableStream<Response>;
  makeServerStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    request: Request,
    options?: CallOptions,
  ): ClientReadableStream<Response>;
  makeServerStreamRequest(
    path: string,
    serialize: Serialize<unknown>,
    deserialize: Deserialize<unknown>,
    ...args: unknown[]
  ): unknown {
    return invoke(this[SETUP], methodOf(path, serialize, deserialize, false, true), args);
  }

  makeBidiStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    metadata: Metadata,
    options?: CallOptions,
  ): ClientDuplexStream<Request, Response>;
  makeBidiStreamRequest<Request, Response>(
    path: string,
    serialize: Serialize<Request>,
    deserialize: Deserialize<Response>,
    options?: CallOptions,
  ): ClientDuplexStream<Request, Response>;
  makeBidiStreamRequest(
    path: string,
    serialize: Serialize<unknown>,
    deserialize: Deserialize<unknown>,
    ...args: unknown[]
  ): unknown {
    return invoke(this[SETUP], methodOf(path, serialize, deserialize, true, true), args);
  }
}

/** The same as `client.close()`, for a service that has a method of that name. */
export function closeClient(client: Client): void {
  Client.prototype.close.call(client);
}

/** The same as `client.getChannel()`, for a service that has a method of that name. */
export function getClientChannel(client: Client): ChannelInterface {
  return Client.prototype.getChannel.call(client);
}

/** The same as `client.waitForReady()`, for a service that has a method of that name. */
export function waitForClientReady(client: Client, deadline: Deadline, callback: (error?: Error) => void): void {
  Client.prototype.waitForReady.call(client, deadline, callback);
}
