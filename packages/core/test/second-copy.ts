// Bundled by the test, which makes it a second installation in the same process.
export * from '@switchyard/client';
export * from '@switchyard/core';
export * from '@switchyard/registry';
export * from '@switchyard/server';
export * from '@switchyard/transport-inproc';
