import type { CallOptions, Channel } from '@switchyard/client';
import { type CallHandle, type CallListener, type CallStarter, START_CALL } from '@switchyard/client/internal';
import { Code, type Metadata, type Method, type Status } from '@switchyard/core';
import { OK, toStatus } from '@switchyard/core/internal';

/** What the adapter needs of a channel. */
export type StartingChannel = Pick<Channel, 'target' | 'state' | 'connect' | 'watchState'> & CallStarter;

const NO_OWN_HOST = 'a call cannot have its own host on a wrapped channel: give the channel an authority';

/** A channel that the application has written, wrapped or patched must see each call in its `openCall`. */
export function starterOf(channel: Channel): StartingChannel {
  const prototype = Object.getPrototypeOf(channel) ?? {};
  if (Object.hasOwn(prototype, START_CALL) && prototype.openCall === channel.openCall) {
    return channel as Channel & CallStarter;
  }
  return {
    get target() {
      return channel.target;
    },
    get state() {
      return channel.state;
    },
    connect: () => channel.connect(),
    watchState: (listener) => channel.watchState(listener),
    [START_CALL]: (...request) => startByOpenCall(channel, ...request),
  };
}

/** Takes one write, and one request for a reply, at a time. */
function startByOpenCall(
  channel: Channel,
  method: Method,
  options: CallOptions,
  listener: CallListener,
  authority?: string,
): CallHandle {
  let trailers: Metadata | undefined;
  let isOver = false;
  const finish = (status: Status): void => {
    if (isOver) return;
    isOver = true;
    listener.onStatus(status);
  };
  const onWritten = (): void => listener.onWritable();
  const onRead = (reply: unknown): void => {
    if (reply === undefined) finish({ ...OK, trailers });
    else listener.onMessage(reply, undefined);
  };
  const onTrailers = (received: Metadata): void => {
    trailers = received;
    listener.onWriteClosed();
  };
  const onHeaders = (headers: Metadata): void => listener.onHeaders(headers);
  const call = authority === undefined ? channel.openCall(method, { ...options, onHeaders, onTrailers }) : undefined;
  if (call === undefined) queueMicrotask(() => finish({ code: Code.UNIMPLEMENTED, message: NO_OWN_HOST }));
  return {
    peer: undefined,
    get isOver() {
      return isOver;
    },
    write(message, compress) {
      call?.write(message as never, { compress }).then(onWritten, onWritten);
      return false;
    },
    halfClose: () => call?.halfClose(),
    request: () => void call?.read().then(onRead, (error) => finish(toStatus(error, Code.INTERNAL, 'the call failed'))),
    cancel: ({ message }) => call?.cancel(message),
  };
}
