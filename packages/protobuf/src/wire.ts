// What generated code imports. Code that users have committed calls these, so none may change: see wire/version.ts.
export type { Method, Service } from '@switchyard/core/wire';
export { acceptAny, acceptDate, acceptStruct, type DateInit } from './wire/accept.js';
export { cloneList, cloneMap, readEntry, writeList, writeMap, writePacked } from './wire/collections.js';
export type { FileDescription } from './wire/descriptors.js';
export { defineEnum, type ProtoEnum } from './wire/enums.js';
export {
  checkOneof,
  checkRequired,
  either,
  isBlank,
  memberOf,
  noBytes,
  own,
  ownList,
  setOwn,
  switchMember,
} from './wire/fields.js';
export { asBigInt, asNumber, type Int64Init } from './wire/int64.js';
export { defineMessage, type ProtoMessage } from './wire/message-codec.js';
export type { Bytes, BytesInit, Maybe, MaybeInherited, NoFields, OneOf, OneOfInit } from './wire/message-types.js';
export { describeFile } from './wire/platform.js';
export { isSet } from './wire/presence.js';
export {
  bool,
  bytes,
  double,
  fixed32,
  fixed64,
  float,
  int32,
  int64,
  lenientString,
  sfixed32,
  sfixed64,
  sint32,
  sint64,
  string,
  uint32,
  uint64,
} from './wire/scalars.js';
export { defineService } from './wire/service.js';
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
