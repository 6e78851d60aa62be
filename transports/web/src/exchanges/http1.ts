import type { IncomingMessage, ServerResponse } from 'node:http';
import { defer } from '@switchyard/core/internal';
import type { Exchange, ExchangeListener, Fields, OnSent, ResetReason } from '@switchyard/protocol';
import { readTarget } from '../media-type.js';
import { isHopField, NO_LIMITS } from './fields.js';
import { writeHostedHead } from './hosted.js';

/** A request's headers as HTTP/2 would have them. */
export function fieldsOf({ method = '', url = '', rawHeaders }: IncomingMessage): Fields {
  const { host, path } = readTarget(url);
  const fields = [':method', method, ':path', path];
  if (host !== undefined) fields.push('host', host);
  for (let i = 0; i < rawHeaders.length; i += 2) {
    const name = (rawHeaders[i] as string).toLowerCase();
    if (!isHopField(name) && (host === undefined || name !== 'host')) fields.push(name, rawHeaders[i + 1] as string);
  }
  return fields;
}

/** A request of node:http. No dialect that is served over it needs trailers. */
export class Http1Exchange implements Exchange {
  readonly headerLimits = NO_LIMITS;
  isComplete = false;

  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #isHosted: boolean;
  #queuedWrites = 0;
  #hasWritten = false;

  constructor(request: IncomingMessage, response: ServerResponse, isHosted = false) {
    this.#isHosted = isHosted;
    this.#request = request;
    this.#response = response;
  }

  get hasQueuedBody(): boolean {
    return this.#queuedWrites > 0;
  }

  listen(listener: ExchangeListener): void {
    const response = this.#response;
    this.#request.on('data', (chunk: Buffer) => listener.onData(chunk)).on('end', () => listener.onEnd());
    response.on('close', () => listener.onClose(this.isComplete && response.writableFinished));
  }

  pause(): void {
    this.#request.pause();
  }

  resume(): void {
    this.#request.resume();
  }

  respond(headers: Fields, body?: Uint8Array): void {
    if (this.#isOver) return;
    this.#writeHead(headers[1] === '204' ? headers : [...headers, 'content-length', String(body?.length ?? 0)], false);
    this.#finish(body);
  }

  sendHeaders(headers: Fields): void {
    if (this.#isOver) return;
    this.#writeHead(headers, true);
    // Most headers are followed at once by a message, and leave with it.
    defer(() => this.#hasWritten || this.#isOver || this.#response.flushHeaders());
  }

  write(bytes: Uint8Array, onSent: OnSent): void {
    if (this.#isOver) {
      onSent(bytes.length, false);
      return;
    }
    this.#hasWritten = true;
    this.#queuedWrites++;
    this.#response.write(bytes, (error) => {
      this.#queuedWrites--;
      onSent(bytes.length, !error);
    });
  }

  end(): void {
    if (!this.#isOver) this.#finish(undefined);
  }

  /** HTTP/1.1 can break off a response only with its connection. */
  reset(reason: ResetReason): void {
    if (reason === 'malformed') this.respond([':status', '400']);
    else this.#response.destroy();
  }

  get #isOver(): boolean {
    return this.#response.writableEnded || this.#response.destroyed;
  }

  #writeHead(headers: Fields, isStreamed: boolean): void {
    if (this.#isHosted) writeHostedHead(this.#response, headers, isStreamed);
    else this.#response.writeHead(Number(headers[1]), headers.slice(2));
  }

  #finish(body: Uint8Array | undefined): void {
    this.isComplete = true;
    this.#response.end(body);
    this.#request.resume();
  }
}
