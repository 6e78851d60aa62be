import type { Metadata, Status } from '@switchyard/core';
import type { Bytes } from '@switchyard/core/internal';
import type { Dialect, RequestListener, Translator } from './dialect.js';
import type { Exchange, OnSent } from './exchange.js';
import { formatContentType } from './headers/content-type.js';
import { type Fields, sizeOfFields } from './headers/metadata-fields.js';
import { readRequest } from './headers/read-request.js';
import { headerFields, openingFields, statusFields } from './headers/write-response.js';
import type { Compressors } from './messages/compression.js';

/** gRPC itself, whose status travels in HTTP's trailers. */
export const grpcDialect: Dialect = {
  readRequest,
  refuse(exchange, refusal, compressors) {
    if (refusal.httpStatus !== 200) exchange.respond(refusal.fields, refusal.body);
    else new GrpcTranslator(exchange, formatContentType(undefined), compressors).sendStatus(refusal.status);
  },
  translate: (exchange, head, compressors) =>
    new GrpcTranslator(exchange, formatContentType(head.contentSubtype), compressors),
};

/** A dialect that differs from gRPC only in how the body and the trailers travel overrides those parts. */
export class GrpcTranslator implements Translator {
  readonly #exchange: Exchange;
  /** Until the response has begun. */
  #opening: Fields | undefined;

  constructor(exchange: Exchange, contentType: string, compressors: Compressors) {
    this.#exchange = exchange;
    this.#opening = openingFields(contentType, compressors.names);
  }

  listen(listener: RequestListener): void {
    this.#exchange.listen(listener);
  }

  sendHeaders(headers: Metadata, encoding: string | undefined): void {
    const exchange = this.#exchange;
    const opening = this.#opening as Fields;
    exchange.sendHeaders([
      ...opening,
      ...headerFields(headers, encoding, sizeOfFields(opening), exchange.headerLimits),
    ]);
    this.#opening = undefined;
  }

  sendMessage(prefixed: Bytes, onSent: OnSent): void {
    this.#exchange.write(prefixed, onSent);
  }

  sendStatus(status: Status): void {
    const exchange = this.#exchange;
    const opening = this.#opening;
    if (opening === undefined) this.sendTrailers(statusFields(status, 0, exchange.headerLimits));
    else exchange.respond([...opening, ...statusFields(status, sizeOfFields(opening), exchange.headerLimits)]);
  }

  protected sendTrailers(trailers: Fields): void {
    this.#exchange.end(trailers);
  }
}
