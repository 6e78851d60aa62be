// What the runtime of generated code takes from core. Nothing here is public: it may change in any release.
// Generated code must compile with the types of neither Node nor the DOM, so these declarations must reach none.
export { allocate, asBuffer, type Bytes } from './platform/bytes.js';
export { decodeBase64, decodeUtf8, encodeUtf8 } from './platform/encodings.js';
export { printable } from './util/text.js';
export type { Codec, MessageSink, ObjectCodec } from './values/codec.js';
export type { Method, Methods, Service } from './values/method.js';
