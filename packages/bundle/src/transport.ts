export * from '@switchyard/core';
export * from '@switchyard/registry';
export * from '@switchyard/transport-http2';
export * from '@switchyard/transport-inproc';
export * from '@switchyard/transport-shm';
