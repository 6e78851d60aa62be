import type { ServerHttp2Stream } from 'node:http2';
import { Code, type Metadata, type Status, StatusError } from '@switchyard/core';
import { messageOf, nextTurn } from '@switchyard/core/runtime';
import type { Compressors } from '../grpc/compression.js';
import { formatContentType } from '../grpc/content-type.js';
import { FIELD_OVERHEAD } from '../grpc/field.js';
import { type Fields, metadataToFields, sizeOfFields } from '../grpc/metadata-fields.js';
import { encodeStatusText } from '../grpc/status-text.js';
import { Outbox, type ReplyAccount } from './outbox.js';

type NodeHeaders = Record<string, string[] | string>;

/** Node closes the whole session over a block that is larger than its default maxSendHeaderBlockLength. */
const MAX_BLOCK_BYTES = 64 * 1024;
const MESSAGE_FIELD_BYTES = 'grpc-message'.length + FIELD_OVERHEAD;
// `sendDate` is missing from Node's types for a stream's options.
const BEFORE_MESSAGES = { waitForTrailers: true, sendDate: false };
const TRAILERS_ONLY = { endStream: true, sendDate: false };

/** Writes one gRPC response to a stream of node:http2. Every method is harmless once that stream has closed. */
export class Responder {
  contentSubtype: string | undefined = undefined;
  /** Whether the status has been handed to Node, behind all the messages. */
  isComplete = false;

  readonly #raw: ServerHttp2Stream;
  readonly #compressors: Compressors;
  readonly #outbox: Outbox;

  constructor(raw: ServerHttp2Stream, compressors: Compressors, account: ReplyAccount) {
    this.#raw = raw;
    this.#outbox = new Outbox(raw, account);
    this.#compressors = compressors;
    // The host's response object would send empty trailers in place of ours.
    raw.removeAllListeners('wantTrailers');
  }

  get isGone(): boolean {
    return this.#raw.closed || this.#raw.destroyed;
  }

  get hasQueuedMessages(): boolean {
    return !this.#outbox.isEmpty;
  }

  /** Throws, having sent nothing, if the headers are too large or Node refuses one. */
  sendHeaders(headers: Metadata, encoding: string | undefined): void {
    if (this.isGone) return;
    const fields = [...this.#opening(200), ...metadataToFields(headers)];
    if (encoding !== undefined) fields.push('grpc-encoding', encoding);
    this.#checkSize(fields, 'headers');
    sendFields(fields, (block) => this.#raw.respond(block, BEFORE_MESSAGES));
  }

  /** Throws, having sent nothing, if the session already holds too many unsent replies. */
  write(bytes: Buffer, onWritten: () => void): void {
    this.#outbox.write(bytes, onWritten);
  }

  /** Throws, having sent nothing, if the status has trailers that cannot be sent. */
  sendStatus(status: Status, httpStatus = 200): void {
    const raw = this.#raw;
    if (this.isGone) return;
    const fields = this.#closing(status, raw.headersSent ? [] : this.#opening(httpStatus));
    if (raw.headersSent) {
      raw.once('wantTrailers', () => this.#sendTrailers(fields));
      this.#outbox.end();
    } else {
      sendFields(fields, (block) => raw.respond(block, TRAILERS_ONLY));
      this.#complete();
    }
    raw.resume();
  }

  reset(code: number): void {
    if (!this.isGone) this.#raw.close(code);
  }

  #sendTrailers(fields: Fields): void {
    const send = (block: NodeHeaders): void => this.#raw.sendTrailers(block);
    try {
      sendFields(fields, send);
    } catch (error) {
      const message = `the trailers could not be sent: ${messageOf(error)}`;
      sendFields(this.#closing({ code: Code.INTERNAL, message }, []), send);
    }
    this.#complete();
  }

  /** Tells a client that is still sending to stop. Node submits trailers from an immediate, and this must follow. */
  #complete(): void {
    this.isComplete = true;
    if (!this.#raw.readableEnded) nextTurn(() => this.isGone || this.#raw.state.remoteClose || this.#raw.close());
  }

  #opening(httpStatus: number): Fields {
    const contentType = formatContentType(this.contentSubtype);
    return [
      ':status',
      String(httpStatus),
      'content-type',
      contentType,
      'grpc-accept-encoding',
      this.#compressors.names,
    ];
  }

  #closing({ code, message, trailers }: Status, opening: Fields): Fields {
    const fields = [...opening, 'grpc-status', String(code), ...metadataToFields(trailers)];
    if (trailers !== undefined) this.#checkSize(fields, 'trailers');
    const text = encodeStatusText(message, this.#maxBlockBytes - sizeOfFields(fields) - MESSAGE_FIELD_BYTES);
    return text === '' ? fields : [...fields, 'grpc-message', text];
  }

  get #maxBlockBytes(): number {
    return Math.min(this.#raw.session?.remoteSettings.maxHeaderListSize ?? MAX_BLOCK_BYTES, MAX_BLOCK_BYTES);
  }

  #checkSize(fields: Fields, what: string): void {
    const size = sizeOfFields(fields);
    const limit = this.#maxBlockBytes;
    if (size <= limit) return;
    const message = `the ${what} are ${size} bytes, over the ${limit} that can be sent to this client; send less metadata`;
    throw new StatusError(Code.RESOURCE_EXHAUSTED, message);
  }
}

/** Node allows only one field of some well-known names, such as `etag`; gRPC lets any hop join values with commas. */
function sendFields(fields: Fields, send: (block: NodeHeaders) => void): void {
  const block: NodeHeaders = Object.create(null);
  for (let i = 0; i < fields.length; i += 2) {
    const name = fields[i] as string;
    const value = fields[i + 1] as string;
    const earlier = block[name];
    block[name] = earlier === undefined ? value : [earlier, value].flat();
  }
  try {
    send(block);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_HTTP2_HEADER_SINGLE_VALUE') throw error;
    for (const [name, values] of Object.entries(block)) if (!name.endsWith('-bin')) block[name] = String(values);
    send(block);
  }
}
