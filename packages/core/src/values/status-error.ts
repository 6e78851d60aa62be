import { brand } from '../util/brand.js';
import { Metadata, type MetadataInit } from './metadata.js';
import { type Code, codeName, toCode } from './status.js';
import { DETAILS_TRAILER, decodeDetails, encodeDetails, type StatusDetail } from './status-details.js';

/** What a `StatusError` may carry beside its code and its text. */
export interface StatusErrorOptions {
  readonly trailers?: MetadataInit | undefined;
  /** Sent in the `grpc-status-details-bin` trailer, as a `google.rpc.Status`. */
  readonly details?: readonly StatusDetail[] | undefined;
  /** For this side only: it is never sent. */
  readonly cause?: unknown;
}

/**
 * A failed call. Handlers throw one to choose the status; clients get one for every failure.
 *
 * @example
 * try {
 *   await orders.get({ id: 8 }); // Its handler throws new StatusError(Code.NOT_FOUND, 'no such order').
 * } catch (error) {
 *   if (error instanceof StatusError && error.code === Code.NOT_FOUND) console.log(error.statusMessage);
 *   else throw error;
 * }
 */
export class StatusError extends Error {
  readonly code: Code;
  /** The status text exactly as it was given. `message` has the name of the code in front. */
  readonly statusMessage: string;
  readonly trailers: Metadata;
  /** On a client, the path of the method that failed, such as `/shop.Orders/Get`. */
  declare readonly method?: string;

  constructor(code: Code, statusMessage = '', { trailers, details, cause }: StatusErrorOptions = {}) {
    if (toCode(code) !== code) {
      throw new TypeError(`${String(code)} is not a gRPC status code: use a member of Code, such as Code.NOT_FOUND`);
    }
    const text = String(statusMessage);
    super(text ? `${codeName(code)}: ${text}` : codeName(code), cause === undefined ? undefined : { cause });
    this.code = code;
    this.statusMessage = text;
    this.trailers = new Metadata(trailers);
    if (details !== undefined) this.trailers.set(DETAILS_TRAILER, encodeDetails(code, text, details));
  }

  /** The rich error details in the trailers; none if that trailer is absent, repeated or unreadable. */
  get details(): readonly StatusDetail[] {
    const [encoded, repeated] = this.trailers.getAll(DETAILS_TRAILER);
    return (encoded && !repeated && decodeDetails(encoded)?.details) || [];
  }
}

StatusError.prototype.name = 'StatusError';
brand(StatusError, 'StatusError');
