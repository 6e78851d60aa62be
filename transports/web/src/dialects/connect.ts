// The Connect protocol. A unary call is a plain HTTP request and response; a stream ends with a frame of JSON.
import { type CallHead, Code, type Metadata, type Status } from '@switchyard/core';
import { allocate, type Bytes, encodeUtf8, NO_BYTES } from '@switchyard/core/internal';
import {
  type Compressors,
  type Dialect,
  type Exchange,
  type Fields,
  headerFields,
  NO_FIELDS,
  type OnSent,
  PREFIX_BYTES,
  type Refusal,
  type RequestListener,
  type Translator,
  writePrefix,
} from '@switchyard/protocol';
import { type ConnectTerms, readGet, readPost } from './connect-request.js';
import { errorOf, httpStatusOf, trailersOf } from './connect-status.js';
import { closingFrame, uncounted } from './frame.js';

const END_FLAG = 0x02;
/** A larger reply is written in a way that tells when it has left, so that its memory stays counted. */
const SMALL_REPLY_BYTES = 16 * 1024;
const NOT_ONE_REPLY: Status = { code: Code.INTERNAL, message: 'a unary call must have exactly one reply' };

/** `format` is `proto`, `json` or another content subtype. With a `query`, the request is a GET. */
export function connectUnaryDialect(format: string, query?: string): Dialect {
  return {
    readRequest: (section, compressors) =>
      query === undefined ? readPost(section, compressors, format, true) : readGet(section, compressors, query),
    refuse: (exchange, { status }: Refusal, { names }) =>
      sendError(exchange, httpStatusOf(status.code), status, ['accept-encoding', names]),
    translate: (exchange, head, compressors) => new UnaryTranslator(exchange, head, compressors),
  };
}

export function connectStreamDialect(format: string): Dialect {
  const translate = (exchange: Exchange, compressors: Compressors) =>
    new StreamTranslator(exchange, format, compressors);
  return {
    readRequest: (section, compressors) => readPost(section, compressors, format, false),
    refuse: (exchange, { status }, compressors) => translate(exchange, compressors).sendStatus(status),
    translate: (exchange, _head, compressors) => translate(exchange, compressors),
  };
}

function sendError(exchange: Exchange, httpStatus: number, status: Status, fields: Fields): void {
  const headers = [':status', String(httpStatus), 'content-type', 'application/json', ...fields];
  headers.push('x-content-type-options', 'nosniff');
  if (httpStatus === 405) headers.push('allow', 'POST');
  exchange.respond(headers, encodeUtf8(JSON.stringify(errorOf(status))));
}

/** Holds the response back until the status, which decides its first line. */
class UnaryTranslator implements Translator {
  readonly #exchange: Exchange;
  readonly #terms: ConnectTerms;
  readonly #isRequestCompressed: boolean;
  readonly #compressors: Compressors;
  #headers: Fields = NO_FIELDS;
  #encoding: string | undefined;
  #reply: Bytes = NO_BYTES;
  #onSent: OnSent = uncounted;
  #replies = 0;

  constructor(exchange: Exchange, head: CallHead, compressors: Compressors) {
    this.#exchange = exchange;
    this.#terms = head.terms as ConnectTerms;
    this.#isRequestCompressed = head.compression !== undefined;
    this.#compressors = compressors;
  }

  listen(listener: RequestListener): void {
    const { message, contentLength } = this.#terms;
    let hasBegun = false;
    const begin = (size: number): void => {
      const prefix = allocate(PREFIX_BYTES);
      writePrefix(prefix, 0, this.#isRequestCompressed && size > 0, size);
      listener.onData(prefix);
    };
    this.#exchange.listen({
      onData(bytes) {
        if (message !== undefined || bytes.length === 0) return;
        if (!hasBegun && contentLength !== undefined) begin(contentLength);
        hasBegun = true;
        if (contentLength === undefined) listener.onUnsizedData(bytes);
        else listener.onData(bytes);
      },
      onEnd() {
        if (!hasBegun) begin(message?.length ?? 0);
        if (message !== undefined) listener.onData(message);
        listener.onEnd();
      },
      onClose: listener.onClose,
    });
  }

  sendHeaders(headers: Metadata, encoding: string | undefined): void {
    this.#headers = headerFields(headers, undefined, 0, this.#exchange.headerLimits);
    this.#encoding = encoding;
  }

  /** The writer gets its credit at once, since the reply cannot leave until the writer has finished. */
  sendMessage(prefixed: Bytes, onSent: OnSent): void {
    const isFirst = this.#replies++ === 0;
    if (isFirst) {
      this.#reply = prefixed;
      this.#onSent = onSent;
    }
    onSent(isFirst ? PREFIX_BYTES : prefixed.length, true);
  }

  sendStatus(given: Status): void {
    const status = given.code === Code.OK && this.#replies !== 1 ? NOT_ONE_REPLY : given;
    const fields = [...this.#headers, ...trailersOf(status).map((text, i) => (i % 2 === 0 ? `trailer-${text}` : text))];
    const { code } = status;
    // If HTTP refuses one of them, the status that says so must go without.
    this.#headers = NO_FIELDS;
    if (this.#terms.message !== undefined) fields.push('vary', 'origin, accept-encoding');
    if (code === Code.OK) {
      this.#sendReply(fields);
      return;
    }
    const httpStatus = code === Code.UNIMPLEMENTED ? this.#terms.unimplementedStatus : httpStatusOf(code);
    sendError(this.#exchange, httpStatus, status, fields);
    if (this.#replies > 0) this.#onSent(this.#reply.length - PREFIX_BYTES, false);
  }

  #sendReply(fields: Fields): void {
    const exchange = this.#exchange;
    const body = this.#reply.subarray(PREFIX_BYTES);
    const onSent = this.#onSent;
    const { format } = this.#terms;
    const headers = [':status', '200', 'content-type', `application/${format}`];
    headers.push('accept-encoding', this.#compressors.names, 'x-content-type-options', 'nosniff', ...fields);
    if (this.#reply[0] === 1) headers.push('content-encoding', this.#encoding as string);
    if (body.length <= SMALL_REPLY_BYTES) {
      exchange.respond(headers, body);
      onSent(body.length, false);
    } else {
      exchange.sendHeaders([...headers, 'content-length', String(body.length)]);
      exchange.write(body, (bytes) => onSent(bytes, false));
      exchange.end(NO_FIELDS);
    }
  }
}

class StreamTranslator implements Translator {
  readonly #exchange: Exchange;
  /** Until the response has begun. */
  #opening: Fields | undefined;

  constructor(exchange: Exchange, format: string, { names }: Compressors) {
    this.#exchange = exchange;
    this.#opening = [
      ':status',
      '200',
      'content-type',
      `application/connect+${format}`,
      'connect-accept-encoding',
      names,
    ];
  }

  listen(listener: RequestListener): void {
    this.#exchange.listen(listener);
  }

  sendHeaders(headers: Metadata, encoding: string | undefined): void {
    const fields = [...(this.#opening as Fields), ...headerFields(headers, undefined, 0, this.#exchange.headerLimits)];
    if (encoding !== undefined) fields.push('connect-content-encoding', encoding);
    this.#exchange.sendHeaders(fields);
    this.#opening = undefined;
  }

  sendMessage(prefixed: Bytes, onSent: OnSent): void {
    this.#exchange.write(prefixed, onSent);
  }

  sendStatus(status: Status): void {
    const trailers = trailersOf(status);
    const metadata: Record<string, string[]> = Object.create(null);
    for (let i = 0; i < trailers.length; i += 2) {
      const name = trailers[i] as string;
      metadata[name] ??= [];
      metadata[name].push(trailers[i + 1] as string);
    }
    const error = status.code === Code.OK ? undefined : errorOf(status);
    const frame = closingFrame(END_FLAG, JSON.stringify({ error, metadata }));
    if (this.#opening !== undefined) {
      this.#exchange.respond(this.#opening, frame);
    } else {
      this.#exchange.write(frame, uncounted);
      this.#exchange.end(NO_FIELDS);
    }
  }
}
