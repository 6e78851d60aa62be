export * from '@switchyard/etcd';
