/** The instrumentation scope of the meter and the tracer. */
export const SCOPE = '@switchyard/opentelemetry';
