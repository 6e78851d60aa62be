import { Code, type Metadata, type Status } from '@switchyard/core';
import { Timer } from '@switchyard/core/internal';
import { GRPC_MEDIA_TYPE, parseContentType } from './content-type.js';
import { describeOversized, type HeaderSection } from './header-section.js';
import { readHttpFailure, readStatus } from './read-status.js';

/** A client's stream, as told by its `ResponseReader` what the response means. */
export interface ResponseListener {
  /** A gRPC response has begun. `encoding` names the compression of its messages. */
  onResponse(headers: Metadata, encoding: string | undefined): void;
  /** A 1xx response, which means nothing to a call. */
  onInterimResponse(): void;
  /** The server has ended the response, and the call ends with this status. */
  onResponseEnded(status: Status): void;
  /** The call ends with this status, and any more of the response is unwanted. */
  onResponseRejected(status: Status): void;
  /** The response breaks HTTP's rules. */
  onResponseMalformed(problem: string): void;
}

/** How long a response that is not gRPC may take to bring a `grpc-status` in its trailers. */
const ERROR_PAGE_MS = 200;

/** Works out a call's headers and status from the header blocks of its response, which may be a proxy's error page. */
export class ResponseReader {
  hasResponse = false;
  /** A failure that the first block of headers showed. A `grpc-status` in the trailers overrules it. */
  earlyFailure: Status | undefined = undefined;

  readonly #listener: ResponseListener;
  readonly #mediaType: string;
  #errorPageTimer: Timer | undefined;

  constructor(listener: ResponseListener, mediaType = GRPC_MEDIA_TYPE) {
    this.#listener = listener;
    this.#mediaType = mediaType;
  }

  /** Whether the body holds no messages, and must be dropped. */
  get isErrorPage(): boolean {
    return this.#errorPageTimer !== undefined;
  }

  readHeaders(section: HeaderSection, endsResponse: boolean): void {
    const listener = this.#listener;
    if (section.isOversized) {
      const message = describeOversized(section, 'maxHeaderListBytes');
      listener.onResponseRejected({ code: Code.RESOURCE_EXHAUSTED, message });
    } else if (section.malformation !== undefined) {
      listener.onResponseMalformed(section.malformation);
    } else if (section.defect !== undefined) {
      listener.onResponseRejected({ code: Code.INTERNAL, message: `bad response headers: ${section.defect}` });
    } else if (!this.hasResponse) {
      this.#readFirstBlock(section, endsResponse);
    } else if (endsResponse && section.isTrailers) {
      // OK cannot overrule an error page, whose body has been dropped.
      const isDecisive = section.status !== undefined && (section.status !== '0' || !this.isErrorPage);
      listener.onResponseEnded(isDecisive ? readStatus(section) : (this.earlyFailure ?? readStatus(section)));
    } else {
      listener.onResponseMalformed('a second block of headers is not trailers that end the stream');
    }
  }

  /** The response has ended with its body. */
  endWithoutTrailers(): void {
    const message = 'the response ended without trailers, so it has no grpc-status';
    this.#listener.onResponseEnded(this.earlyFailure ?? { code: Code.INTERNAL, message });
  }

  dispose(): void {
    this.#errorPageTimer?.cancel();
  }

  #readFirstBlock(section: HeaderSection, endsResponse: boolean): void {
    const listener = this.#listener;
    const { httpStatus } = section;
    if (!section.isResponse) {
      listener.onResponseMalformed('the response must have :status and no other pseudo-header');
    } else if (httpStatus !== '200' && /^1\d\d$/.test(httpStatus) && !endsResponse) {
      listener.onInterimResponse();
    } else if (httpStatus !== '200' || parseContentType(section.contentType, this.#mediaType) === false) {
      this.#readErrorPage(section, endsResponse);
    } else if (endsResponse) {
      listener.onResponseEnded(readStatus(section));
    } else {
      this.hasResponse = true;
      // Some proxies follow the one block of a failed call with an empty DATA frame.
      if (section.status !== undefined && section.status !== '0') this.earlyFailure = readStatus(section);
      listener.onResponse(this.earlyFailure?.trailers?.clone() ?? section.takeMetadata(), section.encoding);
    }
  }

  #readErrorPage(section: HeaderSection, endsResponse: boolean): void {
    const hasStatus = section.status !== undefined && (endsResponse || section.status !== '0');
    const status = hasStatus ? readStatus(section) : readHttpFailure(section);
    if (hasStatus || endsResponse) {
      this.#listener.onResponseRejected(status);
    } else {
      this.hasResponse = true;
      this.earlyFailure = status;
      this.#errorPageTimer = new Timer(ERROR_PAGE_MS, () => this.#listener.onResponseRejected(status));
    }
  }
}
