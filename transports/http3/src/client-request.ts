import { Code, type Progress, type Status } from '@switchyard/core';
import type { ClientExchange, ClientExchangeListener, Fields, ResetReason } from '@switchyard/protocol';
import { cancelFrame } from './h3/control.js';
import { ErrorCode, errorName, RESET_CODES, statusCodeOf } from './h3/errors.js';
import { headersFrame } from './h3/qpack.js';
import { Request } from './request.js';
import type { Session } from './session.js';

export interface RequestQueue {
  /** Calls the request's `open`, now or when the server allows another stream. */
  admit(request: ClientRequest): void;
  forget(request: ClientRequest): void;
}

export class ClientRequest extends Request implements ClientExchange {
  readonly #queue: RequestQueue;
  /** Until the exchange is closed. */
  #listener: ClientExchangeListener | undefined;

  constructor(session: Session, queue: RequestQueue) {
    super('client', session);
    this.#queue = queue;
  }

  start(listener: ClientExchangeListener): void {
    this.#listener = listener;
    this.#queue.admit(this);
  }

  open(id: number): void {
    this.stream.open(id, () => headersFrame((this.#listener as ClientExchangeListener).takeHeaders()));
  }

  end(): void {
    this.endOutput();
  }

  close(reason?: ResetReason): void {
    if (this.#listener === undefined) return;
    const { stream } = this;
    this.#listener = undefined;
    this.#queue.forget(this);
    if (reason === undefined) {
      this.discardInput();
      stream.reset(ErrorCode.H3_NO_ERROR);
    } else {
      if (stream.isReading && !stream.isWriting) this.session.send(cancelFrame(stream.id));
      this.abort(RESET_CODES[reason]);
    }
  }

  fail(status: Status, progress: Progress = 'processed'): void {
    this.#listener?.onFailure(status, progress);
  }

  onFields(fields: Fields): void {
    this.#listener?.onHeaders(fields);
  }

  onBody(bytes: Buffer): void {
    this.#listener?.onData(bytes);
  }

  onOversized(length: number): void {
    const problem = `the received headers are ${length} bytes, over the limit of ${this.session.maxHeaderBytes}`;
    this.fail({ code: Code.RESOURCE_EXHAUSTED, message: `${problem}; send less or raise maxHeaderListBytes` });
  }

  onReset(code: number = ErrorCode.H3_REQUEST_CANCELLED): void {
    const status = { code: statusCodeOf(code), message: `the server reset the stream with ${errorName(code)}` };
    this.fail(status, code === ErrorCode.H3_REQUEST_REJECTED ? 'refused' : 'processed');
  }

  protected onMessageEnd(): void {
    this.#listener?.onEnd();
  }
}
