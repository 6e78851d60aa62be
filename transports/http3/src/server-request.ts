import type { Exchange, ExchangeListener, Fields, ResetReason } from '@switchyard/protocol';
import { ErrorCode, meansNoError, RESET_CODES } from './h3/errors.js';
import { headersFrame } from './h3/qpack.js';
import { Request } from './request.js';
import type { Session } from './session.js';

export interface RequestHost {
  onRequest(request: ServerRequest, headers: Fields): void;
  /** Nothing more will be sent. `isClean` if both sides came to their end, without a reset. */
  onRequestOver(request: ServerRequest, isClean: boolean): void;
}

export class ServerRequest extends Request implements Exchange {
  isComplete = false;
  hasHeaders = false;

  readonly #host: RequestHost;
  #listener: ExchangeListener | undefined;
  #isOver = false;
  #isHead = false;
  /** What content-length says is still to come. */
  #missingBytes: number | undefined;

  constructor(session: Session, host: RequestHost) {
    super('server', session);
    this.#host = host;
  }

  get hasQueuedBody(): boolean {
    return this.stream.hasQueuedBytes;
  }

  listen(listener: ExchangeListener): void {
    this.#listener = listener;
    if (this.#isOver) this.#reportClose();
  }

  respond(headers: Fields, body?: Buffer): void {
    this.sendHeaders(headers);
    if (body !== undefined && !this.#isHead) this.write(body);
    this.end([]);
  }

  sendHeaders(headers: Fields): void {
    this.stream.write(headersFrame(headers));
  }

  end(trailers: Fields): void {
    if (trailers.length > 0) this.sendHeaders(trailers);
    this.endOutput();
    this.discardInput();
  }

  reset(reason: ResetReason): void {
    this.#breakOff(RESET_CODES[reason]);
  }

  onFields(fields: Fields, isTrailers: boolean): void {
    if (isTrailers || this.isDiscarding) return;
    const method = fieldNamed(fields, ':method');
    const length = fieldNamed(fields, 'content-length');
    const authority = fieldNamed(fields, ':authority') ?? fieldNamed(fields, 'host');
    const isRequest = method && authority && fieldNamed(fields, ':scheme') && fieldNamed(fields, ':path');
    if (!isRequest || fieldNamed(fields, ':status') !== undefined || !/^\d+$/.test(length ?? '0')) {
      this.reset('malformed');
      return;
    }
    this.hasHeaders = true;
    this.#isHead = method === 'HEAD';
    if (length !== undefined) this.#missingBytes = Number(length);
    this.#host.onRequest(this, fields);
  }

  onBody(bytes: Buffer): void {
    if (this.isDiscarding) return;
    if (this.#missingBytes !== undefined) this.#missingBytes -= bytes.length;
    if ((this.#missingBytes ?? 0) < 0) this.reset('malformed');
    else this.#listener?.onData(bytes);
  }

  onOversized(): void {
    this.reset('overloaded');
  }

  /** A client may break off a request whose response is already decided, and still want that response. */
  onReset(code: number | undefined): void {
    const wantsResponse = this.isDiscarding && code !== undefined && meansNoError(code);
    if (!wantsResponse) this.reset('cancelled');
  }

  onStopped(): void {
    this.reset('cancelled');
  }

  onFlushed(): void {
    this.isComplete = true;
    this.#isOver = true;
    this.#host.onRequestOver(this, !this.stream.isReading);
    this.#listener?.onClose(true);
  }

  protected onMessageEnd(): void {
    if (!this.hasHeaders) this.#breakOff(ErrorCode.H3_REQUEST_INCOMPLETE);
    else if (this.#missingBytes) this.reset('malformed');
    else this.#listener?.onEnd();
  }

  #breakOff(code: number): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.abort(code);
    this.#host.onRequestOver(this, false);
    this.#reportClose();
  }

  #reportClose(): void {
    const listener = this.#listener;
    if (listener !== undefined) void Promise.resolve().then(() => listener.onClose(this.isComplete));
  }
}

function fieldNamed(fields: Fields, name: string): string | undefined {
  for (let i = 0; i < fields.length; i += 2) if (fields[i] === name) return fields[i + 1];
  return undefined;
}
