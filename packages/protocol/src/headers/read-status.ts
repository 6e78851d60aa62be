import { Code, codeName, type Metadata, type Status, toCode } from '@switchyard/core';
import { DETAILS_TRAILER, decodeDetails, statusOfNumber } from '@switchyard/core/internal';
import { type HeaderSection, quote } from './header-section.js';
import { decodeStatusText } from './status-text.js';

const CODES_BY_HTTP_STATUS = new Map<string, Code>([
  ['400', Code.INTERNAL],
  ['401', Code.UNAUTHENTICATED],
  ['403', Code.PERMISSION_DENIED],
  ['404', Code.UNIMPLEMENTED],
  ['429', Code.UNAVAILABLE],
  ['502', Code.UNAVAILABLE],
  ['503', Code.UNAVAILABLE],
  ['504', Code.UNAVAILABLE],
]);

/** The status in the last header block of a response. */
export function readStatus(section: HeaderSection): Status {
  const { status } = section;
  const trailers = section.takeMetadata();
  const message = decodeStatusText(section.message);
  if (status === '0') return { code: Code.OK, message, trailers };
  if (status === undefined)
    return { code: Code.UNKNOWN, message: 'the response ended without a grpc-status', trailers };
  if (!/^\d+$/.test(status)) {
    return { code: Code.UNKNOWN, message: `grpc-status ${quote(status)} is not a number`, trailers };
  }
  const number = Number(status);
  const code = toCode(number);
  const codeInDetails = code === Code.OK ? undefined : codeOfDetails(trailers);
  if (codeInDetails === undefined || codeInDetails === number) return statusOfNumber(number, message, trailers);
  const conflict = `grpc-status is ${codeName(code)} but ${DETAILS_TRAILER} says ${codeName(toCode(codeInDetails))}`;
  return { code: Code.INTERNAL, message: `${conflict}: ${message}`, trailers };
}

/** The status for a first header block that has no `grpc-status` and does not begin a gRPC response, such as a proxy's error page. */
export function readHttpFailure(section: HeaderSection): Status {
  const { httpStatus, contentType } = section;
  const type = contentType === undefined ? 'no content-type' : `content-type ${quote(contentType.value)}`;
  return {
    code: CODES_BY_HTTP_STATUS.get(httpStatus) ?? Code.UNKNOWN,
    message: `the response is not gRPC: it has HTTP status ${quote(httpStatus).slice(1, -1)} and ${type}`,
    trailers: section.takeMetadata(),
  };
}

function codeOfDetails(trailers: Metadata): number | undefined {
  const [encoded, repeated] = trailers.getAll(DETAILS_TRAILER);
  return encoded === undefined || repeated !== undefined ? undefined : decodeDetails(encoded)?.code;
}
