import { type Codec, type StatusDetail, StatusError } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import { once, type Sendable } from './definition.js';

interface LocalizedMessage {
  locale: string;
  message: string;
}

/** The detail types of `google.rpc`, as they are read. */
export interface StandardDetails {
  BadRequest: {
    fieldViolations: {
      field: string;
      description: string;
      reason: string;
      localizedMessage: LocalizedMessage | null;
    }[];
  };
  DebugInfo: { stackEntries: string[]; detail: string };
  ErrorInfo: { reason: string; domain: string; metadata: Record<string, string> };
  Help: { links: { description: string; url: string }[] };
  LocalizedMessage: LocalizedMessage;
  PreconditionFailure: { violations: { type: string; subject: string; description: string }[] };
  QuotaFailure: { violations: { subject: string; description: string }[] };
  RequestInfo: { requestId: string; servingData: string };
  ResourceInfo: { resourceType: string; resourceName: string; owner: string; description: string };
  RetryInfo: { retryDelay: { seconds: string; nanos: number } | null };
}

/** A detail type of your own. */
export interface DetailType<Input, Output = Input> {
  /** The message's full name, such as `shop.OutOfStock`. */
  readonly name: string;
  readonly codec: Codec<Input, Output>;
}

const SOURCE = `
syntax = "proto3";
package google.rpc; import "google/protobuf/duration.proto";

message BadRequest {
  message FieldViolation {
    string field = 1; string description = 2; string reason = 3; LocalizedMessage localized_message = 4;
  }
  repeated FieldViolation field_violations = 1;
}
message DebugInfo { repeated string stack_entries = 1; string detail = 2; }
message ErrorInfo { string reason = 1; string domain = 2; map<string, string> metadata = 3; }
message Help {
  message Link { string description = 1; string url = 2; }
  repeated Link links = 1;
}
message LocalizedMessage { string locale = 1; string message = 2; }
message PreconditionFailure {
  message Violation { string type = 1; string subject = 2; string description = 3; }
  repeated Violation violations = 1;
}
message QuotaFailure {
  message Violation { string subject = 1; string description = 2; }
  repeated Violation violations = 1;
}
message RequestInfo { string request_id = 1; string serving_data = 2; }
message ResourceInfo { string resource_type = 1; string resource_name = 2; string owner = 3; string description = 4; }
message RetryInfo { google.protobuf.Duration retry_delay = 1; }
`;

const standard = /* @__PURE__ */ once(() => parseProto(SOURCE, { fileName: 'google/rpc/error_details.proto' }));

/** Makes one entry for the `details` of a StatusError. */
export function packDetail<Name extends keyof StandardDetails>(
  type: Name,
  message: Sendable<StandardDetails[Name]>,
): StatusDetail;
export function packDetail<Input>(type: DetailType<Input, unknown>, message: NoInfer<Input>): StatusDetail;
export function packDetail(type: string | DetailType<unknown>, message: unknown): StatusDetail {
  const { name, codec } = resolve(type);
  return { typeUrl: `type.googleapis.com/${name}`, value: codec.encode(message) };
}

/** The first readable detail of a type in an error. It takes whatever was caught, and a peer cannot make it throw. */
export function findDetail<Name extends keyof StandardDetails>(
  error: unknown,
  type: Name,
): StandardDetails[Name] | undefined;
export function findDetail<Output>(error: unknown, type: DetailType<never, Output>): Output | undefined;
export function findDetail(error: unknown, type: string | DetailType<unknown>): unknown {
  const { name, codec } = resolve(type);
  for (const { typeUrl, value } of error instanceof StatusError ? error.details : []) {
    if (typeUrl.slice(typeUrl.lastIndexOf('/') + 1) !== name) continue;
    try {
      return codec.decode(value);
    } catch {
      // Throwing here would hide the error that the caller is handling. The bytes stay in `error.details`.
    }
  }
  return undefined;
}

function resolve(type: string | DetailType<unknown>): DetailType<unknown> {
  if (typeof type === 'string') return { name: `google.rpc.${type}`, codec: standard().message(`google.rpc.${type}`) };
  if (typeof type?.name === 'string' && typeof type.codec?.encode === 'function') return type;
  throw new TypeError("A detail type is the name of a standard one, such as 'RetryInfo', or your own { name, codec }");
}
