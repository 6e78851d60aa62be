import type { ConnectivityState, Service } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import { once, type Rpc } from '../definition.js';

// 64-bit integers are decimal strings, as everywhere by default.

export interface Timestamp {
  seconds: string;
  nanos: number;
}

export interface TraceEvent {
  description: string;
  severity: 'CT_UNKNOWN' | 'CT_INFO' | 'CT_WARNING' | 'CT_ERROR';
  timestamp: Timestamp | null;
}

export interface CallData {
  trace: { numEventsLogged: string; creationTimestamp: Timestamp | null; events: TraceEvent[] } | null;
  callsStarted: string;
  callsSucceeded: string;
  callsFailed: string;
  lastCallStartedTimestamp: Timestamp | null;
}

type Ref<Id extends string> = Record<Id | 'name', string>;

interface ChannelLike<Id extends string> {
  ref: Ref<Id> | null;
  data: (CallData & { state: { state: ConnectivityState | 'UNKNOWN' } | null; target: string }) | null;
  subchannelRef: Ref<'subchannelId'>[];
  socketRef: Ref<'socketId'>[];
}

export type ChannelReport = ChannelLike<'channelId'>;
export type SubchannelReport = ChannelLike<'subchannelId'>;

export interface ServerReport {
  ref: Ref<'serverId'> | null;
  data: CallData | null;
  listenSocket: Ref<'socketId'>[];
}

export interface Address {
  tcpipAddress?: { ipAddress: Buffer; port: number };
  udsAddress?: { filename: string };
  otherAddress?: { name: string };
}

export interface SocketReport {
  ref: Ref<'socketId'> | null;
  data: {
    streamsStarted: string;
    streamsSucceeded: string;
    streamsFailed: string;
    messagesSent: string;
    messagesReceived: string;
    lastLocalStreamCreatedTimestamp: Timestamp | null;
    lastRemoteStreamCreatedTimestamp: Timestamp | null;
    lastMessageSentTimestamp: Timestamp | null;
    lastMessageReceivedTimestamp: Timestamp | null;
  } | null;
  local: Address | null;
  remote: Address | null;
  security: { tls?: { remoteCertificate: Buffer }; other?: { name: string } } | null;
}

type Page<Fields extends string> = Record<Fields | 'maxResults', string>;

export type ChannelzService = Service<{
  readonly getTopChannels: Rpc<Page<'startChannelId'>, { channel: ChannelReport[]; end: boolean }>;
  readonly getServers: Rpc<Page<'startServerId'>, { server: ServerReport[]; end: boolean }>;
  readonly getServer: Rpc<{ serverId: string }, { server: ServerReport | null }>;
  readonly getServerSockets: Rpc<Page<'serverId' | 'startSocketId'>, { socketRef: Ref<'socketId'>[]; end: boolean }>;
  readonly getChannel: Rpc<{ channelId: string }, { channel: ChannelReport | null }>;
  readonly getSubchannel: Rpc<{ subchannelId: string }, { subchannel: SubchannelReport | null }>;
  readonly getSocket: Rpc<{ socketId: string; summary: boolean }, { socket: SocketReport | null }>;
}>;

// The fields that are never filled in here are left out.
const SOURCE = `
syntax = "proto3";
package grpc.channelz.v1; import "google/protobuf/timestamp.proto";

service Channelz {
  rpc GetTopChannels(GetTopChannelsRequest) returns (GetTopChannelsResponse);
  rpc GetServers(GetServersRequest) returns (GetServersResponse);
  rpc GetServer(GetServerRequest) returns (GetServerResponse);
  rpc GetServerSockets(GetServerSocketsRequest) returns (GetServerSocketsResponse);
  rpc GetChannel(GetChannelRequest) returns (GetChannelResponse);
  rpc GetSubchannel(GetSubchannelRequest) returns (GetSubchannelResponse);
  rpc GetSocket(GetSocketRequest) returns (GetSocketResponse);
}

message GetTopChannelsRequest { int64 start_channel_id = 1; int64 max_results = 2; }
message GetTopChannelsResponse { repeated Channel channel = 1; bool end = 2; }
message GetServersRequest { int64 start_server_id = 1; int64 max_results = 2; }
message GetServersResponse { repeated Server server = 1; bool end = 2; }
message GetServerRequest { int64 server_id = 1; }
message GetServerResponse { Server server = 1; }
message GetServerSocketsRequest { int64 server_id = 1; int64 start_socket_id = 2; int64 max_results = 3; }
message GetServerSocketsResponse { repeated SocketRef socket_ref = 1; bool end = 2; }
message GetChannelRequest { int64 channel_id = 1; }
message GetChannelResponse { Channel channel = 1; }
message GetSubchannelRequest { int64 subchannel_id = 1; }
message GetSubchannelResponse { Subchannel subchannel = 1; }
message GetSocketRequest { int64 socket_id = 1; bool summary = 2; }
message GetSocketResponse { Socket socket = 1; }

message ChannelRef { int64 channel_id = 1; string name = 2; }
message SocketRef { int64 socket_id = 3; string name = 4; }
message ServerRef { int64 server_id = 5; string name = 6; }
message SubchannelRef { int64 subchannel_id = 7; string name = 8; }

message Channel {
  ChannelRef ref = 1; ChannelData data = 2; repeated SubchannelRef subchannel_ref = 4; repeated SocketRef socket_ref = 5;
}
message Subchannel {
  SubchannelRef ref = 1; ChannelData data = 2;
  repeated SubchannelRef subchannel_ref = 4; repeated SocketRef socket_ref = 5;
}
message ChannelData {
  ChannelConnectivityState state = 1; string target = 2; ChannelTrace trace = 3;
  int64 calls_started = 4; int64 calls_succeeded = 5; int64 calls_failed = 6;
  google.protobuf.Timestamp last_call_started_timestamp = 7;
}
message ChannelConnectivityState {
  enum State { UNKNOWN = 0; IDLE = 1; CONNECTING = 2; READY = 3; TRANSIENT_FAILURE = 4; SHUTDOWN = 5; }
  State state = 1;
}
message ChannelTrace {
  int64 num_events_logged = 1; google.protobuf.Timestamp creation_timestamp = 2; repeated ChannelTraceEvent events = 3;
}
message ChannelTraceEvent {
  enum Severity { CT_UNKNOWN = 0; CT_INFO = 1; CT_WARNING = 2; CT_ERROR = 3; }
  string description = 1; Severity severity = 2; google.protobuf.Timestamp timestamp = 3;
}

message Server { ServerRef ref = 1; ServerData data = 2; repeated SocketRef listen_socket = 3; }
message ServerData {
  ChannelTrace trace = 1; int64 calls_started = 2; int64 calls_succeeded = 3; int64 calls_failed = 4;
  google.protobuf.Timestamp last_call_started_timestamp = 5;
}

message Socket { SocketRef ref = 1; SocketData data = 2; Address local = 3; Address remote = 4; Security security = 5; }
message SocketData {
  int64 streams_started = 1; int64 streams_succeeded = 2; int64 streams_failed = 3;
  int64 messages_sent = 4; int64 messages_received = 5;
  google.protobuf.Timestamp last_local_stream_created_timestamp = 7;
  google.protobuf.Timestamp last_remote_stream_created_timestamp = 8;
  google.protobuf.Timestamp last_message_sent_timestamp = 9;
  google.protobuf.Timestamp last_message_received_timestamp = 10;
}
message Address {
  message TcpIpAddress { bytes ip_address = 1; int32 port = 2; }
  message UdsAddress { string filename = 1; }
  message OtherAddress { string name = 1; }
  oneof address { TcpIpAddress tcpip_address = 1; UdsAddress uds_address = 2; OtherAddress other_address = 3; }
}
message Security {
  message Tls { bytes remote_certificate = 4; }
  message OtherSecurity { string name = 1; }
  oneof model { Tls tls = 1; OtherSecurity other = 2; }
}
`;

const parse = /* @__PURE__ */ once(() =>
  parseProto(SOURCE, { fileName: 'grpc/channelz/v1/channelz.proto', oneofs: false }),
);

/** The definition of `grpc.channelz.v1.Channelz`, for clients. */
export function channelzService(): ChannelzService {
  return parse().service('grpc.channelz.v1.Channelz') as unknown as ChannelzService;
}
