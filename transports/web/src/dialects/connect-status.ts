// A status as the Connect protocol spells it.
import { Code, codeName, type Status } from '@switchyard/core';
import { DETAILS_TRAILER, decodeDetails, encodeBase64 } from '@switchyard/core/internal';
import { type Fields, metadataToFields } from '@switchyard/protocol';

/** By gRPC's code. */
const HTTP_STATUSES = [200, 499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401];

export function httpStatusOf(code: Code): number {
  return HTTP_STATUSES[code] ?? 500;
}

/** Ready for `JSON.stringify`. */
export function errorOf({ code, message, trailers }: Status): object {
  const encoded = trailers?.get(DETAILS_TRAILER);
  const details = (encoded && decodeDetails(encoded))?.details.map(({ typeUrl, value }) => ({
    type: typeUrl.slice(typeUrl.lastIndexOf('/') + 1),
    value: encodeBase64(value).replace(/=+$/, ''),
  }));
  return { code: code === Code.CANCELLED ? 'canceled' : codeName(code).toLowerCase(), message, details };
}

/** Without the details, which travel in the error. Throws if a marshaller does. */
export function trailersOf({ trailers }: Status): Fields {
  const fields = metadataToFields(trailers);
  return trailers?.has(DETAILS_TRAILER) ? fields.filter((_, i) => fields[i - (i % 2)] !== DETAILS_TRAILER) : fields;
}
