// gRPC-Web is gRPC with its trailers in the body, and in its text form with the body in base64.
import { type CallHead, Code, Metadata, type Status } from '@switchyard/core';
import { type Bytes, decodeBase64, decodeUtf8, encodeBase64, encodeUtf8 } from '@switchyard/core/internal';
import {
  type Compressors,
  type Dialect,
  type Exchange,
  type Fields,
  formatContentType,
  GrpcTranslator,
  grpcDialect,
  NO_FIELDS,
  type OnSent,
  Refusal,
  type RequestListener,
  readRequest,
} from '@switchyard/protocol';
import { GRPC_WEB, TRAILERS_FLAG } from '../grpc-web-frames.js';
import { closingFrame, uncounted } from './frame.js';
import { jsonCodecsOf } from './json.js';

const GRPC_WEB_TEXT = `${GRPC_WEB}-text`;

const MAX_TRAILERS_IN_HEADERS = 4096;
const NOT_BASE64: Status = { code: Code.INTERNAL, message: `the body is not base64, which ${GRPC_WEB_TEXT} needs` };
/** A client may pad each piece that it sends. */
const BASE64_PIECE = /[A-Za-z0-9+/]+={0,2}/y;

const JSON_TERMS: CallHead['terms'] = {
  unreadableCode: Code.INTERNAL,
  objectionTo: () => undefined,
  deriveCodecs: jsonCodecsOf,
};

class BinaryTranslator extends GrpcTranslator {
  readonly #exchange: Exchange;
  #hasHeaders = false;

  constructor(exchange: Exchange, contentType: string, compressors: Compressors) {
    super(exchange, contentType, compressors);
    this.#exchange = exchange;
  }

  override sendHeaders(headers: Metadata, encoding: string | undefined): void {
    super.sendHeaders(headers, encoding);
    this.#hasHeaders = true;
  }

  /** A status that comes alone travels as headers, unless clients and proxies would choke on those. */
  override sendStatus(status: Status): void {
    const isLarge = (status.trailers?.byteLength ?? 0) > MAX_TRAILERS_IN_HEADERS;
    if (isLarge && !this.#hasHeaders) this.sendHeaders(new Metadata(), undefined);
    super.sendStatus(status);
  }

  protected override sendTrailers(trailers: Fields): void {
    let lines = '';
    for (let i = 0; i < trailers.length; i += 2) lines += `${trailers[i]}: ${trailers[i + 1]}\r\n`;
    this.sendMessage(closingFrame(TRAILERS_FLAG, lines), uncounted);
    this.#exchange.end(NO_FIELDS);
  }
}

class TextReplyTranslator extends BinaryTranslator {
  override sendMessage(prefixed: Bytes, onSent: OnSent): void {
    const text = encodeUtf8(encodeBase64(prefixed));
    const size = prefixed.length;
    let left = text.length;
    super.sendMessage(text, (bytes, isWhole) => {
      left -= bytes;
      if (left === 0) onSent(size, isWhole);
    });
  }
}

class TextTranslator extends TextReplyTranslator {
  override listen(listener: RequestListener): void {
    super.listen(fromBase64(listener));
  }
}

function fromBase64(listener: RequestListener): RequestListener {
  let rest = '';
  const decode = (text: string): void => {
    for (let start = 0; start < text.length; ) {
      BASE64_PIECE.lastIndex = start;
      const piece = BASE64_PIECE.exec(text)?.[0];
      if (piece === undefined || piece.length % 4 === 1) {
        listener.onDefect(NOT_BASE64);
        return;
      }
      start += piece.length;
      listener.onData(decodeBase64(piece));
    }
  };
  return {
    ...listener,
    onData(bytes) {
      const text = rest + decodeUtf8(bytes).replace(/[\r\n]+/g, '');
      const whole = text.length - (text.length % 4);
      rest = text.slice(whole);
      decode(text.slice(0, whole));
    },
    onEnd() {
      decode(rest);
      listener.onEnd();
    },
  };
}

function dialectOf(mediaType: string, Translator: typeof BinaryTranslator, replyType = mediaType): Dialect {
  const translate = (exchange: Exchange, subtype: string | undefined, compressors: Compressors) =>
    new Translator(exchange, formatContentType(subtype ?? 'proto', replyType), compressors);
  return {
    readRequest(section, compressors) {
      section.take('x-grpc-web');
      section.take('accept-encoding');
      const head = readRequest(section, compressors, mediaType);
      return head instanceof Refusal || head.contentSubtype !== 'json' ? head : { ...head, terms: JSON_TERMS };
    },
    refuse(exchange, refusal, compressors) {
      if (refusal.httpStatus === 200) translate(exchange, undefined, compressors).sendStatus(refusal.status);
      else grpcDialect.refuse(exchange, refusal, compressors);
    },
    translate: (exchange, head, compressors) => translate(exchange, head.contentSubtype, compressors),
  };
}

export const grpcWebDialect: Dialect = dialectOf(GRPC_WEB, BinaryTranslator);
/** For a binary request whose `Accept` asks for text. */
export const grpcWebTextReplyDialect: Dialect = dialectOf(GRPC_WEB, TextReplyTranslator, GRPC_WEB_TEXT);
export const grpcWebTextDialect: Dialect = dialectOf(GRPC_WEB_TEXT, TextTranslator);
