import type { Service } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import type { Rpc } from '../definition.js';

export type ReflectionVersion = 'v1' | 'v1alpha';

/** One question. Exactly one of the optional fields is set. */
export interface ReflectionRequest {
  host: string;
  fileByFilename?: string;
  fileContainingSymbol?: string;
  fileContainingExtension?: { containingType: string; extensionNumber: number };
  allExtensionNumbersOfType?: string;
  listServices?: string;
}

/** One answer. Exactly one of the optional fields is set. */
export interface ReflectionReply {
  validHost: string;
  originalRequest: ReflectionRequest | null;
  fileDescriptorResponse?: { fileDescriptorProto: Buffer[] };
  allExtensionNumbersResponse?: { baseTypeName: string; extensionNumber: number[] };
  listServicesResponse?: { service: { name: string }[] };
  errorResponse?: { errorCode: number; errorMessage: string };
}

export type ReflectionService = Service<{
  readonly serverReflectionInfo: Rpc<ReflectionRequest, ReflectionReply, true, true>;
}>;

const DECLARATIONS = `
service ServerReflection {
  rpc ServerReflectionInfo(stream ServerReflectionRequest) returns (stream ServerReflectionResponse);
}

message ServerReflectionRequest {
  string host = 1;
  oneof message_request {
    string file_by_filename = 3;
    string file_containing_symbol = 4;
    ExtensionRequest file_containing_extension = 5;
    string all_extension_numbers_of_type = 6;
    string list_services = 7;
  }
}
message ExtensionRequest { string containing_type = 1; int32 extension_number = 2; }

message ServerReflectionResponse {
  string valid_host = 1;
  ServerReflectionRequest original_request = 2;
  oneof message_response {
    FileDescriptorResponse file_descriptor_response = 4;
    ExtensionNumberResponse all_extension_numbers_response = 5;
    ListServiceResponse list_services_response = 6;
    ErrorResponse error_response = 7;
  }
}
message FileDescriptorResponse { repeated bytes file_descriptor_proto = 1; }
message ExtensionNumberResponse { string base_type_name = 1; repeated int32 extension_number = 2; }
message ListServiceResponse { repeated ServiceResponse service = 1; }
message ServiceResponse { string name = 1; }
message ErrorResponse { int32 error_code = 1; string error_message = 2; }
`;

const parsed: Partial<Record<ReflectionVersion, ReflectionService>> = {};

/** The definition of `grpc.reflection.v1.ServerReflection`, or of its forerunner, for clients. */
export function reflectionService(version: ReflectionVersion = 'v1'): ReflectionService {
  if (version !== 'v1' && version !== 'v1alpha') throw new TypeError("The version of reflection is 'v1' or 'v1alpha'");
  parsed[version] ??= parse(version);
  return parsed[version];
}

function parse(version: ReflectionVersion): ReflectionService {
  const source = `syntax = "proto3"; package grpc.reflection.${version}; ${DECLARATIONS}`;
  const proto = parseProto(source, { fileName: `grpc/reflection/${version}/reflection.proto`, oneofs: false });
  return proto.service(`grpc.reflection.${version}.ServerReflection`) as unknown as ReflectionService;
}
