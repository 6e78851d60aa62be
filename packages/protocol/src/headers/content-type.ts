import type { Field } from './field.js';

export const GRPC_MEDIA_TYPE = 'application/grpc';

const CONTENT_TYPE = /^([^+;\s]+)(?:\+([^;\s]*))?\s*(?:;|$)/;

interface ContentType {
  readonly mediaType: string | undefined;
  readonly subtype: string | undefined;
}

/** The value of `content-type`. Protobuf has no subtype. */
export function formatContentType(subtype: string | undefined, mediaType = GRPC_MEDIA_TYPE): string {
  return subtype === undefined ? mediaType : `${mediaType}+${subtype}`;
}

/** The subtype in lower case, `undefined` for protobuf, or `false` if the field has another media type. */
export function parseContentType(field: Field | undefined, mediaType = GRPC_MEDIA_TYPE): string | undefined | false {
  if (field === undefined) return false;
  field.parsed ??= split(field.value);
  const parsed = field.parsed as ContentType;
  return parsed.mediaType === mediaType && parsed.subtype;
}

function split(value: string): ContentType {
  const [, mediaType, subtype] = CONTENT_TYPE.exec(value.toLowerCase()) ?? [];
  return { mediaType, subtype: subtype === '' || subtype === 'proto' ? undefined : subtype };
}
