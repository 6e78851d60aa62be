export * from '@switchyard/opentelemetry';
