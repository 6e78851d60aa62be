import type { InputOf, Method, Methods, OutputOf, Service } from '@switchyard/core';
import type { CallOptions, ClientInterceptor } from './api/call-options.js';
import type { Channel } from './api/channel.js';
import type { ReplyStream } from './api/streams.js';
import { BIND_METHOD, type MethodBinder } from './symbols.js';

type Requests<Streams extends boolean, Message> = Streams extends true
  ? Iterable<Message> | AsyncIterable<Message>
  : Message;

type Replies<Streams extends boolean, Message> = boolean extends Streams
  ? Promise<Message> & ReplyStream<Message>
  : Streams extends true
    ? ReplyStream<Message>
    : Promise<Message>;

/** Takes the request, or an iterable of them, and gives a promise of the reply, or a stream of them. */
export type ClientMethod<M extends Method> = (
  request: Requests<M['requestStream'], InputOf<M['requestCodec']>>,
  options?: CallOptions,
) => Replies<M['responseStream'], OutputOf<M['responseCodec']>>;

/** What `createClient` gives: a function for each method, under the method's name. */
export type Client<M extends Methods> = { readonly [Name in keyof M]: ClientMethod<M[Name]> };

/** What holds for the calls of one client. */
export interface ClientOptions {
  /** They run inside the channel's own. The first is the outermost. */
  readonly interceptors?: readonly ClientInterceptor[] | undefined;
}

/**
 * A function for each of the service's methods. A client holds nothing: it is the channel that is closed.
 *
 * @example
 * const orders = createClient(Orders, channel);
 * const order = await orders.get({ id: 7 }, { timeoutMs: 500 });
 * for await (const change of orders.watch({ id: 7 })) console.log(change);
 */
export function createClient<M extends Methods>(
  service: Service<M>,
  channel: Channel,
  options?: ClientOptions,
): Client<M> {
  const binder = channel as Partial<MethodBinder> | undefined;
  const bind = binder?.[BIND_METHOD]?.bind(binder);
  if (typeof service?.methods !== 'object' || bind === undefined) {
    throw new TypeError(
      'createClient() takes a service and a channel, as in createClient(Echo, createChannel(address))',
    );
  }
  const interceptors = interceptorsIn(options ?? {});
  if (interceptors !== undefined && bind.length < 2) {
    throw new TypeError(
      'This channel is from an older copy of Switchyard, which would skip the interceptors: upgrade it',
    );
  }
  const methods = Object.entries(service.methods).map(([name, method]) => [name, bind(method, interceptors)]);
  return Object.fromEntries(methods) as Client<M>;
}

/** By hand, so that a browser's bundle needs no validator for it. */
function interceptorsIn({ interceptors, ...others }: ClientOptions): readonly ClientInterceptor[] | undefined {
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw new TypeError(
      `Invalid client options: there is no option "${unknown}"; a client takes only { interceptors }`,
    );
  }
  if (interceptors === undefined) return undefined;
  if (Array.isArray(interceptors) && interceptors.every((each) => typeof each === 'function')) return interceptors;
  throw new TypeError('Invalid client options: interceptors must be an array of functions');
}
