import { diag, type TextMapGetter, type TextMapSetter } from '@opentelemetry/api';
import type { Metadata, MetadataValue } from '@switchyard/core';
import { asBuffer, isBinaryName, messageOf } from '@switchyard/core/internal';

// Propagators deal in text, so a binary entry such as grpc-trace-bin is base64 to them (gRFC A72).

export const metadataSetter: TextMapSetter<Metadata> = {
  set(metadata, name, value) {
    try {
      metadata.set(name, isBinaryName(name) ? Buffer.from(value, 'base64') : value);
    } catch (error) {
      // Telemetry must not fail the call.
      diag.warn(`Switchyard cannot propagate an entry: ${messageOf(error)}`);
    }
  },
};

export const metadataGetter: TextMapGetter<Metadata> = {
  keys: (metadata) => [...new Set([...metadata].map(([name]) => name))],
  get(metadata, name) {
    const values = metadata.getAll(name).map(toText);
    return values.length > 1 ? values : values[0];
  },
};

function toText(value: MetadataValue): string {
  return typeof value === 'string' ? value : asBuffer(value).toString('base64');
}
