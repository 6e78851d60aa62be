export * from '@switchyard/protobuf/json';
