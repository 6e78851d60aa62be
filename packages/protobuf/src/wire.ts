// What generated code imports. Code that users have committed calls these, so none may change: see wire/version.ts.
export type { Method, Service } from '@switchyard/core';
export { acceptAny, acceptDate, acceptStruct, type DateInit } from './wire/accept.js';
export { cloneList, cloneMap, readEntry, writeList, writeMap, writePacked } from './wire/collections.js';
export { describeFile, type FileDescription } from './wire/descriptors.js';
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
export type { BytesInit, EmptyInit, OneOf, OneOfInit } from './wire/message-types.js';
export type { Bytes } from './wire/platform.js';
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
