export * from '@switchyard/protobuf/wire';
