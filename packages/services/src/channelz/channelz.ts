import { Code, type OwnerInfo, observeAll, StatusError } from '@switchyard/core';
import type { Implementation, Server } from '@switchyard/server';
import { type ChannelzService, channelzService } from './definition.js';
import { type OwnerRecord, Recorder } from './recorder.js';
import {
  connectionRef,
  reportChannel,
  reportConnection,
  reportListener,
  reportServer,
  reportSubchannel,
} from './reports.js';

const MAX_PAGE_SIZE = 100;

/**
 * Serves `grpc.channelz.v1.Channelz`, which shows every channel, server and connection in this thread.
 * Counting starts now, and ends when this server shuts down.
 */
export function addChannelz(server: Server): void {
  const recorder = new Recorder();
  server.addService(
    channelzService(),
    channelzHandlers(() => recorder.owners),
  );
  const { shutdownSignal } = server;
  if (!shutdownSignal.aborted) shutdownSignal.addEventListener('abort', observeAll(recorder.observe), { once: true });
}

export function channelzHandlers(owners: () => OwnerRecord[]): Implementation<ChannelzService['methods']> {
  const all = (kind: OwnerInfo['kind']): OwnerRecord[] => owners().filter(({ info }) => info.kind === kind);
  const owner = (kind: OwnerInfo['kind'], id: string): OwnerRecord =>
    all(kind).find(({ info }) => info.id === Number(id)) ?? notFound(kind, id);

  return {
    getTopChannels({ startChannelId, maxResults }) {
      const { items, end } = page(all('channel'), startChannelId, maxResults);
      return { channel: items.map(reportChannel), end };
    },
    getServers({ startServerId, maxResults }) {
      const { items, end } = page(all('server'), startServerId, maxResults);
      return { server: items.map(reportServer), end };
    },
    getServerSockets({ serverId, startSocketId, maxResults }) {
      const { items, end } = page([...owner('server', serverId).connections.values()], startSocketId, maxResults);
      return { socketRef: items.map(connectionRef), end };
    },
    getChannel: ({ channelId }) => ({ channel: reportChannel(owner('channel', channelId)) }),
    getServer: ({ serverId }) => ({ server: reportServer(owner('server', serverId)) }),
    getSubchannel({ subchannelId }) {
      const connections = all('channel').flatMap((channel) => [...channel.connections.values()]);
      const found = connections.find((connection) => connection.subchannelId === Number(subchannelId));
      return { subchannel: reportSubchannel(found ?? notFound('subchannel', subchannelId)) };
    },
    getSocket({ socketId }) {
      for (const { connections, listeners } of owners()) {
        const connection = connections.get(Number(socketId));
        if (connection !== undefined) return { socket: reportConnection(connection) };
        const listener = listeners.get(Number(socketId));
        if (listener !== undefined) return { socket: reportListener(listener) };
      }
      return notFound('socket', socketId);
    },
  };
}

function page<T extends { readonly info: { readonly id: number } }>(
  records: readonly T[],
  startId: string,
  maxResults: string,
): { items: T[]; end: boolean } {
  if (Number(maxResults) < 0) throw new StatusError(Code.INVALID_ARGUMENT, 'max_results must not be negative');
  const size = Math.min(Number(maxResults) || MAX_PAGE_SIZE, MAX_PAGE_SIZE);
  const rest = records.filter(({ info }) => info.id >= Number(startId)).sort((a, b) => a.info.id - b.info.id);
  return { items: rest.slice(0, size), end: rest.length <= size };
}

function notFound(what: string, id: string): never {
  throw new StatusError(Code.NOT_FOUND, `no ${what} that is open has the id ${id}`);
}
