// The fields of a gRPC response. Those that recur from call to call come apart from the rest, so that a transport can
// keep their encoding; `usedBytes` is the size of such fields in the same block.
import { Code, type Metadata, type Status } from '@switchyard/core';
import { type Bytes, encodeUtf8 } from '@switchyard/core/internal';
import { checkHeaderSize, type HeaderLimits } from './header-limits.js';
import { type Fields, metadataToFields, sizeOfFields } from './metadata-fields.js';
import { encodeStatusText, statusTextField } from './status-text.js';

/** What a response begins with, whether headers or a status follow. */
export function openingFields(contentType: string, acceptEncoding: string): Fields {
  return [':status', '200', 'content-type', contentType, 'grpc-accept-encoding', acceptEncoding];
}

/** The rest of the response headers. Throws if they cannot be sent. */
export function headerFields(
  headers: Metadata,
  encoding: string | undefined,
  usedBytes: number,
  limits: HeaderLimits,
): Fields {
  const metadata = metadataToFields(headers);
  const fields = encoding === undefined ? metadata : ['grpc-encoding', encoding, ...metadata];
  if (fields.length > 0) checkHeaderSize(usedBytes + sizeOfFields(fields), 'response headers', limits);
  return fields;
}

/** What `statusFields` gives, as this very array, for OK with no text and no trailers. */
export const PLAIN_OK_FIELDS: Fields = ['grpc-status', '0'];

/** Throws if the trailers cannot be sent. The text is cut so that the block fits the limits and `maxBytes`. */
export function statusFields(
  status: Status,
  usedBytes: number,
  limits: HeaderLimits,
  maxBytes: number = limits.ownBytes,
): Fields {
  const { code, message, trailers, foreignCode } = status;
  const metadata = metadataToFields(trailers);
  if (code === Code.OK && message === '' && metadata.length === 0) return PLAIN_OK_FIELDS;
  const fields = ['grpc-status', String(foreignCode ?? code), ...metadata];
  const size = usedBytes + sizeOfFields(fields);
  if (metadata.length > 0) checkHeaderSize(size, 'trailers', limits);
  if (message !== '') fields.push(...statusTextField(message, size, limits.peerBytes, maxBytes));
  return fields;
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
      ['x-content-type-options', 'nosniff'],
      ['grpc-status', String(status.code)],
      ['grpc-message', encodeStatusText(status.message)],
      httpStatus === 405 ? ['allow', 'POST'] : [],
    ].flat();
  }

  get body(): Bytes {
    return encodeUtf8(`${this.status.message}\n`);
  }
}
