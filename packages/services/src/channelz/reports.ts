import type { ListenerInfo, Peer } from '@switchyard/core';
import type {
  ChannelInit,
  ChannelTraceInit,
  SecurityInit,
  ServerDataInit,
  ServerInit,
  SocketInit,
  SocketRef,
  SubchannelInit,
  SubchannelRef,
} from '../generated/grpc/channelz/v1/channelz.js';
import { describeAddress } from './address.js';
import type { ConnectionRecord, OwnerRecord, Tally } from './recorder.js';

export function reportChannel(channel: OwnerRecord): ChannelInit {
  const { id, target } = channel.info;
  return {
    ref: { channelId: String(id), name: target },
    data: { ...callData(channel.calls), trace: traceOf(channel), state: { state: channel.state }, target },
    subchannelRef: [...channel.connections.values()].map(subchannelRef),
  };
}

export function reportSubchannel(connection: ConnectionRecord): SubchannelInit {
  const state = connection.isShuttingDown ? 'SHUTDOWN' : 'READY';
  return {
    ref: subchannelRef(connection),
    data: { ...callData(connection.attempts), state: { state }, target: connection.info.peer.address },
    socketRef: [connectionRef(connection)],
  };
}

export function reportServer(server: OwnerRecord): ServerInit {
  return {
    ref: { serverId: String(server.info.id) },
    data: { ...callData(server.calls), trace: traceOf(server) },
    listenSocket: [...server.listeners.values()].map(listenerRef),
  };
}

export function reportListener(listener: ListenerInfo): SocketInit {
  return { ref: listenerRef(listener), data: {}, local: describeAddress(listener.address) };
}

export function reportConnection(connection: ConnectionRecord): SocketInit {
  const { streams, info } = connection;
  const lastStream = timestamp(streams.lastStartedAt);
  return {
    ref: connectionRef(connection),
    data: {
      streamsStarted: String(streams.started),
      streamsSucceeded: String(streams.succeeded),
      streamsFailed: String(streams.failed),
      messagesSent: String(connection.messagesSent),
      messagesReceived: String(connection.messagesReceived),
      lastLocalStreamCreatedTimestamp: info.owner.kind === 'channel' ? lastStream : undefined,
      lastRemoteStreamCreatedTimestamp: info.owner.kind === 'server' ? lastStream : undefined,
      lastMessageSentTimestamp: timestamp(connection.lastSentAt),
      lastMessageReceivedTimestamp: timestamp(connection.lastReceivedAt),
    },
    local: describeAddress(info.peer.localAddress),
    remote: describeAddress(info.peer.address),
    security: securityOf(info.peer),
  };
}

export function connectionRef({ info }: ConnectionRecord): SocketRef {
  return { socketId: String(info.id), name: info.peer.address };
}

function listenerRef({ id, address }: ListenerInfo): SocketRef {
  return { socketId: String(id), name: address };
}

function subchannelRef({ subchannelId, info }: ConnectionRecord): SubchannelRef {
  return { subchannelId: String(subchannelId), name: info.peer.address };
}

function securityOf({ certificate, securityLevel }: Peer): SecurityInit | undefined {
  if (certificate !== undefined) return { tls: { remoteCertificate: certificate.raw } };
  return securityLevel === 'none' ? undefined : { other: { name: securityLevel } };
}

function callData({ started, succeeded, failed, lastStartedAt }: Tally): ServerDataInit {
  return {
    callsStarted: String(started),
    callsSucceeded: String(succeeded),
    callsFailed: String(failed),
    lastCallStartedTimestamp: timestamp(lastStartedAt),
  };
}

function traceOf({ eventsLogged, createdAt, trace }: OwnerRecord): ChannelTraceInit {
  return {
    numEventsLogged: String(eventsLogged),
    creationTimestamp: timestamp(createdAt),
    events: trace.map(({ description, severity, at }) => ({ description, severity, timestamp: timestamp(at) })),
  };
}

function timestamp(ms: number | undefined): Date | undefined {
  return ms === undefined ? undefined : new Date(ms);
}
