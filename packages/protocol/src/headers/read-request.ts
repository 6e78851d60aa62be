import { type CallHead, Code, type Limits } from '@switchyard/core';
import { type Compressors, parseAcceptEncoding } from '../messages/compression.js';
import { GRPC_MEDIA_TYPE, parseContentType } from './content-type.js';
import { PROTOCOL_FIELD_BYTES, REQUEST_LIMIT_PARTS } from './header-limits.js';
import { describeOversized, type HeaderSection, quote } from './header-section.js';
import { parseTimeout } from './timeout.js';
import { Refusal } from './write-response.js';

/** The largest header list that a server with these limits reads. */
export function maxRequestHeaderBytes(limits: Limits): number {
  return limits.maxMetadataBytes + PROTOCOL_FIELD_BYTES;
}

/** Reads a request that is well-formed HTTP. */
export function readRequest(
  section: HeaderSection,
  compressors: Compressors,
  mediaType = GRPC_MEDIA_TYPE,
): CallHead | Refusal {
  if (section.isOversized) return oversized(section);
  const contentSubtype = parseContentType(section.contentType, mediaType);
  if (contentSubtype === false) {
    const found = section.contentType === undefined ? 'missing' : quote(section.contentType.value);
    return new Refusal(415, Code.INTERNAL, `this is a gRPC server: content-type must be ${mediaType}, and is ${found}`);
  }
  if (section.method !== 'POST') {
    return new Refusal(405, Code.INTERNAL, `gRPC calls use the method POST, not ${quote(section.method)}`);
  }
  return readCall(section, compressors, contentSubtype);
}

/** The rest of `readRequest`, for a dialect that has its own rules for the method and the content type. */
export function readCall(
  section: HeaderSection,
  compressors: Compressors,
  contentSubtype: string | undefined,
): CallHead | Refusal {
  if (section.isOversized) return oversized(section);
  if (section.defect !== undefined) return new Refusal(400, Code.INTERNAL, `bad request headers: ${section.defect}`);
  const timeoutMs = section.timeout === undefined ? undefined : parseTimeout(section.timeout);
  if (Number.isNaN(timeoutMs)) {
    return new Refusal(
      400,
      Code.INTERNAL,
      `grpc-timeout ${quote(section.timeout ?? '')} is not 1 to 8 digits and a unit`,
    );
  }
  const compression = section.encoding;
  if (compression !== undefined && compressors.get(compression) === undefined) {
    return new Refusal(200, Code.UNIMPLEMENTED, compressors.describeUnknown(compression));
  }
  return {
    path: section.path,
    authority: section.authority ?? '',
    metadata: section.takeMetadata(),
    timeoutMs,
    contentSubtype,
    compression,
    acceptedCompressions: parseAcceptEncoding(section.acceptEncoding),
  };
}

function oversized(section: HeaderSection): Refusal {
  const message = `${describeOversized(section, 'maxMetadataBytes')} (the limit is ${REQUEST_LIMIT_PARTS})`;
  return new Refusal(200, Code.RESOURCE_EXHAUSTED, message);
}
