export * from '@switchyard/conformance';
