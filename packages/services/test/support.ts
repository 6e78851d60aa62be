import { randomUUID } from 'node:crypto';
import { type ChannelOptions, createChannel, createServer, loadProto } from '@switchyard/grpc';
import { onTestFinished } from 'vitest';

export const echoPath = new URL('../../examples/src/echo.proto', import.meta.url);
export const Echo = (await loadProto(echoPath)).service('demo.Echo');
export const TYPES = ['inproc', 'shm', 'tcp', 'unix'];

export function freshAddress(type: string) {
  return { tcp: 'tcp:127.0.0.1:0', unix: `unix:/tmp/${randomUUID()}.sock` }[type] ?? `${type}:${randomUUID()}`;
}

export function channelTo(address: string, options?: ChannelOptions) {
  const channel = createChannel(address, options);
  onTestFinished(() => channel.close());
  return channel;
}

/** A listening server that has no service yet, and a channel to it. */
export async function start(type = 'inproc') {
  const server = createServer();
  onTestFinished(() => server.close());
  const { address } = await server.listen(freshAddress(type));
  return { server, address, channel: channelTo(address) };
}
