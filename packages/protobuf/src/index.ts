export { fromGrpcJs } from './adapters/grpc-js.js';
export { fromProtobufEs } from './adapters/protobuf-es.js';
export { repairDescriptors } from './adapters/repair.js';
export { fromTsProto } from './adapters/ts-proto.js';
export {
  type ConversionOptions,
  type LoadProtoOptions,
  loadProto,
  loadProtoSync,
  type ParseProtoOptions,
  parseProto,
} from './load.js';
export type { Proto } from './proto.js';
export type { MessageCodec, ProtoMessage } from './wire/message-codec.js';
export {
  fromDuration,
  fromStruct,
  fromTimestamp,
  fromValue,
  type JsonValue,
  packAny,
  toDuration,
  toStruct,
  toTimestamp,
  toValue,
  unpackAny,
} from './wire/well-known.js';
