export * from '@switchyard/services';
