// What lets a page of a listed origin read the answers.
import type { Bytes } from '@switchyard/core/internal';
import type { Dialect, Exchange, Fields, HeaderSection } from '@switchyard/protocol';

/** HTTP's tokens, and what may part them. */
const HEADER_NAMES = /^[\w!#$%&'*+.^`|~, \t-]+$/;
/** The most that Chromium honours. */
const PREFLIGHT_SECONDS = '7200';

/** Cookies are only for origins that are listed by name. */
export function grantFor(origin: string, allowsAll: boolean): Fields {
  if (allowsAll) return ['access-control-allow-origin', '*'];
  return ['access-control-allow-origin', origin, 'access-control-allow-credentials', 'true', 'vary', 'origin'];
}

/** Metadata may have any name, so whatever the page asks to send is allowed. */
export function preflightFields(section: HeaderSection): Fields {
  const asked = section.peek('access-control-request-headers') ?? '';
  return [
    [':status', '204'],
    ['allow', 'GET, POST, OPTIONS'],
    ['access-control-allow-methods', 'GET, POST'],
    HEADER_NAMES.test(asked) ? ['access-control-allow-headers', asked] : [],
    ['access-control-max-age', PREFLIGHT_SECONDS],
  ].flat();
}

/** Adds `grant` to the response, and shows the page all of its headers. */
export function withCors(dialect: Dialect, grant: Fields): Dialect {
  return {
    readRequest: (section, compressors) => dialect.readRequest(section, compressors),
    refuse: (exchange, refusal, compressors) => dialect.refuse(granting(exchange, grant), refusal, compressors),
    translate: (exchange, head, compressors) => dialect.translate(granting(exchange, grant), head, compressors),
  };
}

function granting(exchange: Exchange, grant: Fields): Exchange {
  // The wildcard does not count for a request with cookies, so each name is given.
  const granted = (headers: Fields): Fields => {
    const names = new Set(['grpc-status', 'grpc-message', ...headers.filter((_, i) => i > 0 && i % 2 === 0)]);
    return [...headers, ...grant, 'access-control-expose-headers', [...names].join(', ')];
  };
  return {
    get headerLimits() {
      return exchange.headerLimits;
    },
    get isComplete() {
      return exchange.isComplete;
    },
    get hasQueuedBody() {
      return exchange.hasQueuedBody;
    },
    listen: (listener) => exchange.listen(listener),
    pause: () => exchange.pause(),
    resume: () => exchange.resume(),
    respond: (headers: Fields, body?: Bytes) => exchange.respond(granted(headers), body),
    sendHeaders: (headers) => exchange.sendHeaders(granted(headers)),
    write: (bytes, onSent) => exchange.write(bytes, onSent),
    end: (trailers) => exchange.end(trailers),
    reset: (reason) => exchange.reset(reason),
  };
}
