import { randomUUID } from 'node:crypto';
import {
  type ChannelOptions,
  createChannel,
  createClient,
  createServer,
  type Implementation,
  loadProto,
  type ServerOptions,
} from '@switchyard/grpc';
import { onTestFinished } from 'vitest';

export const Echo = (await loadProto(new URL('../../examples/src/echo.proto', import.meta.url))).service('demo.Echo');
export const TYPES = ['inproc', 'shm', 'tcp', 'unix'];

export type Handlers = Implementation<typeof Echo.methods>;

export async function start(type: string, handlers: Handlers, server: ServerOptions, channel: ChannelOptions) {
  const running = createServer(server);
  running.addService(Echo, handlers);
  const wanted = { tcp: 'tcp:127.0.0.1:0', unix: `unix:/tmp/${randomUUID()}.sock` }[type] ?? `${type}:${randomUUID()}`;
  const { address } = await running.listen(wanted);
  const open = createChannel(address, channel);
  onTestFinished(async () => void (await Promise.all([open.close(), running.close()])));
  return { address, channel: open, client: createClient(Echo, open), drain: () => running.shutdown() };
}
