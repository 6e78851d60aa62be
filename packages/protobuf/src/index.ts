export type { MessageCodec } from './codec/message-codec.js';
export {
  type ConversionOptions,
  type LoadProtoOptions,
  loadProto,
  type ParseProtoOptions,
  parseProto,
} from './load.js';
export type { Proto } from './proto.js';
