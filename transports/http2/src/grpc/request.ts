import { type CallHead, Code, type Limits, type Status } from '@switchyard/core';
import { type Compressors, parseAcceptEncoding } from './compression.js';
import { parseContentType } from './content-type.js';
import { type HeaderSection, quote } from './header-section.js';
import type { Fields } from './metadata-fields.js';
import { encodeStatusText } from './status-text.js';
import { parseTimeout } from './timeout.js';

/** Room in a request's header list for the protocol's own fields, beside the metadata. */
const PROTOCOL_FIELD_BYTES = 4096;

export function maxRequestHeaderBytes(limits: Limits): number {
  return limits.maxMetadataBytes + PROTOCOL_FIELD_BYTES;
}

/** The answer to a request that cannot become a call. */
export class Refusal {
  /** Anything but 200 is explained in a text body too, as the client may not speak gRPC. */
  readonly httpStatus: number;
  readonly status: Status;

  constructor(httpStatus: number, code: Code, message: string) {
    this.httpStatus = httpStatus;
    this.status = { code, message };
  }

  /** The headers of an HTTP error. */
  get fields(): Fields {
    const { httpStatus, status } = this;
    return [
      [':status', String(httpStatus)],
      ['content-type', 'text/plain; charset=utf-8'],
      ['grpc-status', String(status.code)],
      ['grpc-message', encodeStatusText(status.message)],
      httpStatus === 405 ? ['allow', 'POST'] : [],
    ].flat();
  }

  get body(): Buffer {
    return Buffer.from(`${this.status.message}\n`);
  }
}

/** Reads a request that is well-formed HTTP. */
export function readRequest(section: HeaderSection, compressors: Compressors): CallHead | Refusal {
  if (section.isOversized)
    return new Refusal(200, Code.RESOURCE_EXHAUSTED, describeOversized(section, 'maxMetadataBytes'));
  const contentSubtype = parseContentType(section.contentType);
  if (contentSubtype === false) {
    const found = section.contentType === undefined ? 'missing' : quote(section.contentType.value);
    return new Refusal(
      415,
      Code.INTERNAL,
      `this is a gRPC server: content-type must be application/grpc, and is ${found}`,
    );
  }
  if (section.method !== 'POST') {
    return new Refusal(405, Code.INTERNAL, `gRPC calls use the method POST, not ${quote(section.method)}`);
  }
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
    return new Refusal(200, Code.UNIMPLEMENTED, compressors.describeUnknown(quote(compression)));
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

export function describeOversized({ size, maxSize }: HeaderSection, option: string): string {
  return `the received headers and metadata are ${size} bytes, over the limit of ${maxSize}; send less or raise ${option}`;
}
