export * from '@switchyard/grpc-js';
