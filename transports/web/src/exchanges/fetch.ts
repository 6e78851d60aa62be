import { asBuffer, type Bytes, defer, Queue } from '@switchyard/core/internal';
import type { Exchange, ExchangeListener, Fields, OnSent, ResetReason } from '@switchyard/protocol';
import { isHopField, NO_LIMITS } from './fields.js';

/** A request's headers as HTTP/2 would have them. */
export function fieldsOf({ method, headers }: Request, url: URL): Fields {
  const fields = [':method', method, ':path', url.pathname + url.search, ':authority', headers.get('host') ?? url.host];
  headers.forEach((value, name) => {
    if (!isHopField(name)) fields.push(name, value);
  });
  return fields;
}

/** A `Request`, and the `Response` that is handed to `deliver`. */
export class FetchExchange implements Exchange {
  readonly headerLimits = NO_LIMITS;
  isComplete = false;

  readonly #request: Request;
  readonly #deliver: (response: Response) => void;
  readonly #onOver: () => void;
  readonly #writes = new Queue<readonly [Bytes, OnSent]>();
  #listener: ExchangeListener | undefined;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #body: ReadableStreamDefaultController<Uint8Array> | undefined;
  #isWanted = false;
  #isEnding = false;
  #isOver = false;
  #isPaused = false;
  #onResume: (() => void) | undefined;

  /** `onOver` follows the listener's `onClose`. */
  constructor(request: Request, deliver: (response: Response) => void, onOver: () => void) {
    this.#request = request;
    this.#deliver = deliver;
    this.#onOver = onOver;
  }

  get hasQueuedBody(): boolean {
    return this.#writes.length > 0;
  }

  listen(listener: ExchangeListener): void {
    this.#listener = listener;
    if (this.#isOver) return;
    const { signal } = this.#request;
    signal.addEventListener('abort', this.#breakOff);
    if (signal.aborted) this.#breakOff();
    else defer(() => void this.#read(listener).catch(this.#breakOff));
  }

  pause(): void {
    this.#isPaused = true;
  }

  resume(): void {
    this.#isPaused = false;
    this.#onResume?.();
  }

  respond(headers: Fields, body?: Bytes): void {
    if (this.#isOver) return;
    this.#deliver(responseOf(headers, body === undefined ? null : new Uint8Array(body)));
    this.#close(true);
  }

  sendHeaders(headers: Fields): void {
    if (this.#isOver) return;
    let controller: ReadableStreamDefaultController<Uint8Array> | undefined;
    const source = {
      start(given: ReadableStreamDefaultController<Uint8Array>): void {
        controller = given;
      },
      pull: (): void => {
        this.#isWanted = true;
        this.#feed();
      },
      cancel: () => this.#close(false),
    };
    this.#deliver(responseOf(headers, new ReadableStream(source, { highWaterMark: 0 })));
    this.#body = controller;
  }

  write(bytes: Bytes, onSent: OnSent): void {
    if (this.#isOver) onSent(bytes.length, false);
    else this.#writes.push([bytes, onSent]);
    this.#feed();
  }

  end(): void {
    this.#isEnding = true;
    this.#feed();
  }

  reset(reason: ResetReason): void {
    if (this.#isOver) return;
    if (this.#body === undefined) this.#deliver(new Response(null, { status: reason === 'malformed' ? 400 : 503 }));
    else this.#body.error(new Error('the call was broken off'));
    this.#close(false);
  }

  /** The client has gone, so nobody needs an error. */
  readonly #breakOff = (): void => {
    if (this.#isOver) return;
    if (this.#body === undefined) this.#deliver(new Response(null, { status: 499 }));
    else this.#body.close();
    this.#close(false);
  };

  async #read(listener: ExchangeListener): Promise<void> {
    this.#reader = this.#request.body?.getReader();
    while (this.#reader !== undefined && !this.#isOver) {
      const { done, value } = await this.#reader.read();
      if (done || this.#isOver) break;
      listener.onData(asBuffer(value));
      if (this.#isPaused) await new Promise<void>((resolve) => (this.#onResume = resolve));
    }
    if (!this.#isOver) listener.onEnd();
  }

  #feed(): void {
    if (this.#isOver) return;
    const next = this.#isWanted ? this.#writes.shift() : undefined;
    if (next !== undefined) {
      const [bytes, onSent] = next;
      this.#isWanted = false;
      // A copy, as the reader may keep or transfer it, and a small buffer shares its memory with others.
      this.#body?.enqueue(new Uint8Array(bytes));
      onSent(bytes.length, true);
    }
    if (!this.#isEnding || this.hasQueuedBody || this.#isOver) return;
    this.#body?.close();
    this.#close(true);
  }

  #close(isComplete: boolean): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.isComplete = isComplete;
    this.#request.signal.removeEventListener('abort', this.#breakOff);
    this.resume();
    for (const [bytes, onSent] of this.#writes.drain()) onSent(bytes.length, false);
    defer(() => {
      this.#listener?.onClose(isComplete);
      this.#onOver();
    });
  }
}

function responseOf(fields: Fields, body: ReadableStream<Uint8Array> | Uint8Array<ArrayBuffer> | null): Response {
  const headers = new Headers();
  for (let i = 2; i < fields.length; i += 2) headers.append(fields[i] as string, fields[i + 1] as string);
  return new Response(body, { status: Number(fields[1]), headers });
}
