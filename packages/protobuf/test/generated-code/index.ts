export * as grpcJsDynamic from './grpc-js-dynamic.js';
export * as grpcJsStatic from './grpc-js-static.js';
export * as handWritten from './hand-written.js';
export * as genTypes from './proto-loader-gen-types.js';
export * as protobufEs from './protobuf-es.js';
export * as tsProto from './ts-proto.js';
