// gRPC over any HTTP. What `@switchyard/grpc/protocol` exports is public; the rest may change in any release.

export { CallingConnection } from './calling-connection.js';
export type { CallingSettings } from './calling-stream.js';
export type { ClientExchange, ClientExchangeListener } from './client-exchange.js';
export type { Dialect, DialectChooser, RequestListener, Translator } from './dialect.js';
export type { Exchange, ExchangeListener, OnSent, ResetReason } from './exchange.js';
export { ExchangeConnection, serveExchange } from './exchange-connection.js';
export type { ExchangeSettings } from './exchange-stream.js';
export { GrpcTranslator, grpcDialect } from './grpc.js';
export { formatContentType, parseContentType } from './headers/content-type.js';
export { FIELD_OVERHEAD, Field } from './headers/field.js';
export type { HeaderLimits } from './headers/header-limits.js';
export { HeaderSection, quote } from './headers/header-section.js';
export { type Fields, metadataToFields, NO_FIELDS, sizeOfFields } from './headers/metadata-fields.js';
export { maxRequestHeaderBytes, readCall, readRequest } from './headers/read-request.js';
export { type ResponseListener, ResponseReader } from './headers/response-reader.js';
export { formatTimeout, TIMEOUT_FIELD, TIMEOUT_FIELD_BYTES } from './headers/timeout.js';
export { type Caller, callFields, MethodFields, methodFields } from './headers/write-request.js';
export { headerFields, openingFields, PLAIN_OK_FIELDS, Refusal, statusFields } from './headers/write-response.js';
export { ByteQueue } from './messages/byte-queue.js';
export { type Algorithm, type Compressor, Compressors } from './messages/compression.js';
export { FramedStream, TRUNCATED_MESSAGE } from './messages/framed-stream.js';
export { PREFIX_BYTES, writePrefix } from './messages/message-prefix.js';
