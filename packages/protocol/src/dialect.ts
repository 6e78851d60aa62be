import type { CallHead, Metadata, Status } from '@switchyard/core';
import type { Bytes } from '@switchyard/core/internal';
import type { Exchange, ExchangeListener, OnSent } from './exchange.js';
import type { HeaderSection } from './headers/header-section.js';
import type { Refusal } from './headers/write-response.js';
import type { Compressors } from './messages/compression.js';

/** One way to spell a call in HTTP. Any dialect can be served over any `Exchange` that has what the dialect uses. */
export interface Dialect {
  /** Reads a request that is well-formed HTTP. */
  readRequest(section: HeaderSection, compressors: Compressors): CallHead | Refusal;
  /** Answers a request that never becomes a call. */
  refuse(exchange: Exchange, refusal: Refusal, compressors: Compressors): void;
  /** Takes up the exchange of a call. Nothing is sent yet. */
  translate(exchange: Exchange, head: CallHead, compressors: Compressors): Translator;
}

/** Chooses among the dialects that share a port. It may change the section, as by taking a prefix off its path. */
export type DialectChooser = (section: HeaderSection) => Dialect;

/** What a translator tells its call. */
export interface RequestListener extends ExchangeListener {
  /** A piece of a message that has no prefix and ends with the request. It is compressed if the head says so. */
  onUnsizedData(bytes: Bytes): void;
  /** The body breaks the dialect's rules. */
  onDefect(status: Status): void;
}

/**
 * Stands between one call and its exchange. On the call's side, messages in both directions have gRPC's five-byte
 * prefix. A translator may hold output back, such as headers that depend on the status.
 */
export interface Translator {
  /** Passes the exchange's events on, with the body as prefixed messages. */
  listen(listener: RequestListener): void;
  /** `encoding` names the compression of the messages. Throws, having sent nothing, if the headers cannot be sent. */
  sendHeaders(headers: Metadata, encoding: string | undefined): void;
  /** Follows the headers. `onSent` counts the bytes of `prefixed`, whatever they become. */
  sendMessage(prefixed: Bytes, onSent: OnSent): void;
  /** Ends the response, with or without headers before. Throws, having sent nothing, if the trailers cannot be sent. */
  sendStatus(status: Status): void;
}
