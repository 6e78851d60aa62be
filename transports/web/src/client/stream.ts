import {
  BaseStream,
  type CallHead,
  ChunkBuffer,
  Code,
  type Codec,
  type Limits,
  type Metadata,
  type Status,
  StatusError,
} from '@switchyard/core';
import { type Bytes, decodeUtf8, defer, encodeAlone, messageOf, Timer } from '@switchyard/core/internal';
import {
  Field,
  formatContentType,
  formatTimeout,
  HeaderSection,
  maxRequestHeaderBytes,
  metadataToFields,
  PREFIX_BYTES,
  type ResponseListener,
  ResponseReader,
  TIMEOUT_FIELD,
  writePrefix,
} from '@switchyard/protocol';
import { GRPC_WEB, TRAILERS_FLAG } from '../grpc-web-frames.js';
import { BodyReader } from './body-reader.js';

const ONE_REQUEST = 'web: carries exactly one request a call; for client and two-way streams, use a ws: address';
const READ_AHEAD_BYTES = 64 * 1024;
/** How long a body may go on after its trailers. */
const LINGER_MS = 1000;
/** A call of unknown shape is taken for a stream if its request, or then its half-close, takes longer than this. */
const REQUEST_WAIT_MS = 30_000;
const HALF_CLOSE_WAIT_MS = 2000;
/** What HTTP adds to a response, which is no metadata. */
const HTTP_FIELD = /^(?:connection|keep-alive|transfer-encoding|upgrade|te|date|content-encoding|access-control-.*)$/;

/** One gRPC-Web call. It is sent when its request is complete, and its response is read only on demand. */
export class FetchStream extends BaseStream implements ResponseListener {
  readonly #aborter = new AbortController();
  readonly #response = new ResponseReader(this, GRPC_WEB);
  readonly #headers = new Headers();
  #url: string;
  #deadline: number | undefined;
  #request: Bytes | undefined;
  #isBodyOver = false;
  #streamSuspicion: Timer | undefined;
  #onDemand: (() => void) | undefined;

  constructor(baseUrl: string, limits: Limits) {
    super(limits);
    this.#url = baseUrl;
  }

  override resumeInput(): void {
    super.resumeInput();
    this.#onDemand?.();
  }

  onResponse(headers: Metadata): void {
    this.receiveHeaders(headers);
  }

  onInterimResponse(): void {}

  onResponseEnded(status: Status): void {
    this.receiveStatus(status);
  }

  onResponseRejected(status: Status): void {
    this.receiveStatus(status);
  }

  onResponseMalformed(problem: string): void {
    this.receiveStatus({ code: Code.INTERNAL, message: `the response is not gRPC-Web: ${problem}` });
  }

  protected transmitHead({ path, metadata, timeoutMs, contentSubtype, requestStream }: CallHead): void {
    if (requestStream) throw new StatusError(Code.UNIMPLEMENTED, ONE_REQUEST);
    // A proxy passes on any path, and a URL would let one such as /../admin leave the prefix.
    if (new URL(path, this.#url).pathname !== path) {
      throw new StatusError(Code.UNIMPLEMENTED, 'web: needs a path such as /package.Service/Method');
    }
    if (requestStream === undefined) this.#suspectStreamAfter(REQUEST_WAIT_MS);
    const headers = this.#headers;
    const fields = metadataToFields(metadata);
    for (let i = 0; i < fields.length; i += 2) headers.append(fields[i] as string, fields[i + 1] as string);
    headers.set('content-type', formatContentType(contentSubtype ?? 'proto', GRPC_WEB));
    headers.set('x-grpc-web', '1');
    this.#url += path;
    this.#deadline = timeoutMs === undefined ? undefined : performance.now() + timeoutMs;
  }

  protected transmitMessage(message: unknown, codec: Codec): number {
    if (this.#request !== undefined) throw new StatusError(Code.UNIMPLEMENTED, ONE_REQUEST);
    this.#request = encodeAlone(codec, message, this.limits, PREFIX_BYTES);
    const size = this.#request.length - PREFIX_BYTES;
    writePrefix(this.#request, 0, false, size);
    if (this.#streamSuspicion !== undefined) this.#suspectStreamAfter(HALF_CLOSE_WAIT_MS);
    // The request leaves only at the half-close, so its writer must not wait for room.
    this.window = Number.POSITIVE_INFINITY;
    return size;
  }

  protected transmitHalfClose(): void {
    this.#streamSuspicion?.cancel();
    // Later, so that a call which is cancelled at once is never sent.
    defer(() =>
      this.#call().catch((cause: Error) => {
        const why = messageOf(cause.cause ?? cause);
        const message = `web:${this.#url} failed: ${why}; check that the server runs and, in a page, its allowedOrigins`;
        this.lose({ code: Code.UNAVAILABLE, message, cause });
      }),
    );
  }

  protected transmitCancel(): void {}
  protected transmitCredit(): void {}
  protected transmitHeaders(): void {}
  protected transmitStatus(): void {}

  /** To abort a response that is complete could cost its connection. */
  protected dispose(): void {
    if (!this.#isBodyOver) this.#aborter.abort();
    this.#streamSuspicion?.cancel();
    this.#response.dispose();
    this.#onDemand?.();
  }

  /** Such a call would otherwise wait for ever for a reply to what has not been sent. */
  #suspectStreamAfter(delayMs: number): void {
    this.#streamSuspicion?.cancel();
    this.#streamSuspicion = new Timer(delayMs, () => this.fail({ code: Code.UNIMPLEMENTED, message: ONE_REQUEST }));
  }

  async #call(): Promise<void> {
    const headers = this.#headers;
    if (this.#deadline !== undefined) headers.set(TIMEOUT_FIELD, formatTimeout(this.#deadline - performance.now()));
    const request = this.#request as Uint8Array<ArrayBuffer> | undefined;
    const { signal } = this.#aborter;
    // A redirect could take the call, and its credentials, to where the channel's would not let it go.
    const response = await fetch(this.#url, { method: 'POST', headers, body: request, signal, redirect: 'manual' });
    // A browser hides a redirect's status.
    const fields: [string, string][] = [[':status', String(response.status || response.type)]];
    response.headers.forEach((value, name) => void (HTTP_FIELD.test(name) || fields.push([name, value])));
    const body = response.body && new BodyReader(response.body);
    const isEmpty = body === null || response.headers.get('content-length') === '0';
    // A status among the headers is the last word only if no messages or trailers follow.
    this.#isBodyOver = isEmpty || (response.ok && response.headers.has('grpc-status') && (await body.hasEnded()));
    this.#response.readHeaders(this.#sectionOf(fields), this.#isBodyOver || response.status !== 200);
    if (this.#response.isErrorPage) this.#response.endWithoutTrailers();
    if (this.isReading) await this.#readBody(body as BodyReader);
  }

  async #readBody(body: BodyReader): Promise<void> {
    while (this.isReading) {
      const [flag, size = 0] = (await body.readPrefix()) ?? [];
      if (flag === undefined) break;
      const isTrailers = flag === TRAILERS_FLAG;
      if (flag !== 0 && !isTrailers) return this.onResponseMalformed(`a frame has the flag ${flag}`);
      if (isTrailers && size > maxRequestHeaderBytes(this.limits)) {
        const message = `the trailers are ${size} bytes; send less or raise maxMetadataBytes`;
        return this.fail({ code: Code.RESOURCE_EXHAUSTED, message });
      }
      if (!isTrailers && !this.admitSize(size)) return;
      const content = await body.read(size);
      if (content === undefined) break;
      if (isTrailers) return this.#readTrailers(content, body);
      this.receiveMessage(new ChunkBuffer(content));
      while (this.isReading && this.inboxCost > READ_AHEAD_BYTES) {
        await new Promise<void>((resolve) => (this.#onDemand = resolve));
      }
    }
    this.#response.endWithoutTrailers();
  }

  #readTrailers(content: Bytes, body: BodyReader): void {
    const lines = [...decodeUtf8(content).matchAll(/^([^:\r\n]+):(.*)/gm)];
    const fields = lines.map(([, name = '', value = '']) => [name.toLowerCase(), value.trim()] as const);
    this.#isBodyOver = true;
    const timer = new Timer(LINGER_MS, () => this.#aborter.abort());
    body.hasEnded().then(
      (hasEnded) => hasEnded && timer.cancel(),
      () => timer.cancel(),
    );
    this.#response.readHeaders(this.#sectionOf(fields), true);
  }

  #sectionOf(fields: readonly (readonly [string, string])[]): HeaderSection {
    const section = new HeaderSection(Number.POSITIVE_INFINITY);
    for (const [name, value] of fields) section.add(new Field(name, value));
    return section;
  }
}
