import type { ServerHttp2Stream } from 'node:http2';
import { Code } from '@switchyard/core';
import { defer, messageOf, nextTurn } from '@switchyard/core/internal';
import {
  type Exchange,
  type ExchangeListener,
  type Fields,
  type HeaderLimits,
  type OnSent,
  type ResetReason,
  statusFields,
} from '@switchyard/protocol';
import { RESET_CODES } from '../h2/reset-codes.js';
import { Outbox, type SessionOutput } from './outbox.js';

type NodeHeaders = Record<string, string[] | string>;

/** Node closes the whole session over a block that is larger than its default maxSendHeaderBlockLength. */
const MAX_BLOCK_BYTES = 64 * 1024;
/** What Node reports of a peer that has stated no limit. */
const NO_LIMIT = 2 ** 32 - 1;
// `sendDate` is missing from Node's types for a stream's options.
const BEFORE_TRAILERS = { waitForTrailers: true, sendDate: false };
const WITH_BODY = { endStream: false, sendDate: false };
const WITHOUT_BODY = { endStream: true, sendDate: false };

/** A stream of node:http2. Node does the flow control: pausing its stream withholds the window. */
export class NodeHttp2Exchange implements Exchange {
  isComplete = false;

  readonly #raw: ServerHttp2Stream;
  readonly #outbox: Outbox;

  constructor(raw: ServerHttp2Stream, session: SessionOutput) {
    this.#raw = raw;
    this.#outbox = new Outbox(raw, session);
    // The host's response object would send empty trailers in place of ours.
    raw.removeAllListeners('wantTrailers');
  }

  get headerLimits(): HeaderLimits {
    const stated = this.#raw.session?.remoteSettings.maxHeaderListSize ?? NO_LIMIT;
    return { peerBytes: stated === NO_LIMIT ? Number.POSITIVE_INFINITY : stated, ownBytes: MAX_BLOCK_BYTES };
  }

  get hasQueuedBody(): boolean {
    return !this.#outbox.isEmpty;
  }

  listen(listener: ExchangeListener): void {
    const raw = this.#raw;
    raw.on('data', (chunk: Buffer) => listener.onData(chunk));
    // Node also ends the input of a stream that was reset, which is no half-close.
    raw.on('end', () => this.#isGone || listener.onEnd());
    // Node also reports this side's own reset, from inside `reset`.
    raw.on('aborted', () => defer(() => listener.onClose(false)));
    raw.on('close', () => listener.onClose(this.isComplete));
  }

  pause(): void {
    this.#raw.pause();
  }

  resume(): void {
    this.#raw.resume();
  }

  respond(headers: Fields, body?: Buffer): void {
    const raw = this.#raw;
    if (this.#isGone) return;
    sendFields(headers, (block) => raw.respond(block, body === undefined ? WITHOUT_BODY : WITH_BODY));
    // Node has already ended the answer to HEAD.
    if (body === undefined || raw.writableEnded) this.#complete();
    else raw.end(body, () => this.#complete());
    raw.resume();
  }

  sendHeaders(headers: Fields): void {
    if (!this.#isGone) sendFields(headers, (block) => this.#raw.respond(block, BEFORE_TRAILERS));
  }

  write(bytes: Buffer, onSent: OnSent): void {
    this.#outbox.write(bytes, onSent);
  }

  end(trailers: Fields): void {
    if (this.#isGone) return;
    this.#raw.once('wantTrailers', () => this.#sendTrailers(trailers));
    this.#outbox.end();
    this.#raw.resume();
  }

  reset(reason: ResetReason): void {
    if (!this.#isGone) this.#raw.close(RESET_CODES[reason]);
  }

  get #isGone(): boolean {
    return this.#raw.closed || this.#raw.destroyed;
  }

  /** Node judges trailers only now, when there is no caller left to throw to. */
  #sendTrailers(trailers: Fields): void {
    const send = (block: NodeHeaders): void => this.#raw.sendTrailers(block);
    try {
      sendFields(trailers, send);
    } catch (error) {
      const message = `the trailers could not be sent: ${messageOf(error)}`;
      sendFields(statusFields({ code: Code.INTERNAL, message }, 0, this.headerLimits), send);
    }
    this.#complete();
  }

  /** Tells a client that is still sending to stop. Node submits trailers from an immediate, and this must follow. */
  #complete(): void {
    this.isComplete = true;
    if (!this.#raw.readableEnded) nextTurn(() => this.#isGone || this.#raw.state.remoteClose || this.#raw.close());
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
