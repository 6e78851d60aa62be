import type { ServerHttp2Stream } from 'node:http2';
import { Code, type Metadata, type Status, StatusError } from '@switchyard/core';
import { messageOf, nextTurn } from '@switchyard/core/internal';
import type { Compressors } from '../grpc/compression.js';
import { formatContentType } from '../grpc/content-type.js';
import { type Fields, metadataToFields, sizeOfFields } from '../grpc/metadata-fields.js';
import type { Refusal } from '../grpc/request.js';
import { statusTextField } from '../grpc/status-text.js';
import { Outbox, type SessionOutput } from './outbox.js';

type NodeHeaders = Record<string, string[] | string>;

/** Node closes the whole session over a block that is larger than its default maxSendHeaderBlockLength. */
const MAX_BLOCK_BYTES = 64 * 1024;
/** What Node reports of a peer that has stated no limit. */
const NO_LIMIT = 2 ** 32 - 1;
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

  constructor(raw: ServerHttp2Stream, compressors: Compressors, session: SessionOutput) {
    this.#raw = raw;
    this.#outbox = new Outbox(raw, session);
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
    const fields = [...this.#opening(), ...metadataToFields(headers)];
    if (encoding !== undefined) fields.push('grpc-encoding', encoding);
    this.#checkSize(fields, 'headers');
    sendFields(fields, (block) => this.#raw.respond(block, BEFORE_MESSAGES));
  }

  write(bytes: Buffer, onSent: (bytes: number, isWhole: boolean) => void): void {
    this.#outbox.write(bytes, onSent);
  }

  /** Answers a request that never becomes a call. */
  refuse(refusal: Refusal): void {
    const raw = this.#raw;
    if (refusal.httpStatus === 200) {
      this.sendStatus(refusal.status);
    } else if (!this.isGone) {
      sendFields(refusal.fields, (block) => raw.respond(block, { sendDate: false } as object));
      // Node has already ended the answer to HEAD.
      if (!raw.writableEnded) raw.end(refusal.body, () => this.#complete());
      raw.resume();
    }
  }

  /** Throws, having sent nothing, if the status has trailers that cannot be sent. */
  sendStatus(status: Status): void {
    const raw = this.#raw;
    if (this.isGone) return;
    const fields = this.#closing(status, raw.headersSent ? [] : this.#opening());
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

  #opening(): Fields {
    const contentType = formatContentType(this.contentSubtype);
    return [':status', '200', 'content-type', contentType, 'grpc-accept-encoding', this.#compressors.names];
  }

  #closing({ code, message, trailers }: Status, opening: Fields): Fields {
    const fields = [...opening, 'grpc-status', String(code), ...metadataToFields(trailers)];
    if (trailers !== undefined) this.#checkSize(fields, 'trailers');
    return [...fields, ...statusTextField(message, sizeOfFields(fields), this.#peerLimit, MAX_BLOCK_BYTES)];
  }

  get #peerLimit(): number {
    const limit = this.#raw.session?.remoteSettings.maxHeaderListSize ?? NO_LIMIT;
    return limit === NO_LIMIT ? Number.POSITIVE_INFINITY : limit;
  }

  #checkSize(fields: Fields, what: string): void {
    const size = sizeOfFields(fields);
    const limit = Math.min(this.#peerLimit, MAX_BLOCK_BYTES);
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
