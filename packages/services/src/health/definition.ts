import type { Service } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import { once, type Rpc } from '../definition.js';

export interface HealthRequest {
  /** A full service name, or empty for the whole server. */
  service: string;
}

export interface HealthReply {
  status: 'UNKNOWN' | 'SERVING' | 'NOT_SERVING' | 'SERVICE_UNKNOWN';
}

export type HealthService = Service<{
  readonly check: Rpc<HealthRequest, HealthReply>;
  readonly list: Rpc<Record<string, never>, { statuses: Record<string, HealthReply> }>;
  readonly watch: Rpc<HealthRequest, HealthReply, false, true>;
}>;

const SOURCE = `
syntax = "proto3";
package grpc.health.v1;

service Health {
  rpc Check(HealthCheckRequest) returns (HealthCheckResponse);
  rpc List(HealthListRequest) returns (HealthListResponse);
  rpc Watch(HealthCheckRequest) returns (stream HealthCheckResponse);
}

message HealthCheckRequest { string service = 1; }
message HealthCheckResponse {
  enum ServingStatus { UNKNOWN = 0; SERVING = 1; NOT_SERVING = 2; SERVICE_UNKNOWN = 3; }
  ServingStatus status = 1;
}
message HealthListRequest {}
message HealthListResponse { map<string, HealthCheckResponse> statuses = 1; }
`;

const parse = /* @__PURE__ */ once(() => parseProto(SOURCE, { fileName: 'grpc/health/v1/health.proto' }));

/** The definition of `grpc.health.v1.Health`, for clients. */
export function healthService(): HealthService {
  return parse().service('grpc.health.v1.Health') as unknown as HealthService;
}
