import type { Field } from './field.js';

export const GRPC_CONTENT_TYPE = 'application/grpc';

const CONTENT_TYPE = /^application\/grpc(?:\+([^;\s]*))?\s*(?:;|$)/i;

export function formatContentType(subtype: string | undefined): string {
  return subtype === undefined ? GRPC_CONTENT_TYPE : `${GRPC_CONTENT_TYPE}+${subtype}`;
}

/** The subtype in lower case, `undefined` for protobuf, or `false` if this is not gRPC. */
export function parseContentType(field: Field | undefined): string | undefined | false {
  if (field === undefined) return false;
  if (field.parsed === undefined) {
    const match = CONTENT_TYPE.exec(field.value);
    field.parsed = match !== null && (match[1]?.toLowerCase() || 'proto');
  }
  return field.parsed === 'proto' ? undefined : (field.parsed as string | false);
}
