import { Code } from '@switchyard/core';
import type { PageGuard } from '@switchyard/core/internal';
import {
  type Dialect,
  type DialectChooser,
  type Exchange,
  Field,
  grpcDialect,
  type HeaderSection,
  parseContentType,
  Refusal,
} from '@switchyard/protocol';
import { connectStreamDialect, connectUnaryDialect } from './dialects/connect.js';
import { grantFor, preflightFields, withCors } from './dialects/cors.js';
import { grpcWebDialect, grpcWebTextDialect, grpcWebTextReplyDialect } from './dialects/grpc-web.js';
import { pathUnder, readMediaType } from './media-type.js';

/** Where the services are, and who may call them. */
export interface Site {
  readonly prefix: string;
  readonly guard: PageGuard;
  /** Is told why a page was kept out, in words that quote the request. */
  readonly report?: ((problem: string) => void) | undefined;
}

/** What is known of the link on which requests arrive. */
export interface Arrival {
  readonly isSecure: boolean;
  /** Whether HTTP's trailers can be sent, which gRPC itself needs. */
  readonly hasTrailers: boolean;
  /** Whether a request with this `Origin` must name this machine as its `Host`. */
  isLocal(origin: string | undefined): boolean;
}

// None of these quotes the request.
const FORBIDDEN = refusing(
  403,
  Code.PERMISSION_DENIED,
  'this Origin or Host may not call this server; see allowedOrigins',
);
const NOT_FOUND = refusing(404, Code.UNIMPLEMENTED, 'nothing is served at this path');
const TOO_LARGE = refusing(
  431,
  Code.RESOURCE_EXHAUSTED,
  'the headers are too large; send less or raise maxMetadataBytes',
);
const WRONG_METHOD = refusing(
  405,
  Code.UNIMPLEMENTED,
  'call a method with POST, as in POST /package.Service/Method; one without side effects also takes GET with ?encoding=json&message={}',
);
const NEEDS_HTTP2 = refusing(505, Code.UNIMPLEMENTED, 'gRPC needs HTTP/2 with trailers; here, use gRPC-Web or Connect');
const WRONG_TYPE = refusing(
  415,
  Code.UNIMPLEMENTED,
  'the content-type must be application/json, or another of Connect, gRPC-Web or gRPC',
);
const BODY_COMPRESSED = refusing(
  415,
  Code.UNIMPLEMENTED,
  'framed messages take no content-encoding; compress each one, with grpc-encoding or connect-content-encoding',
);

/** Keeps strangers' pages out, and tells each other request's dialect. */
export function chooserFor({ prefix, guard, report }: Site, arrival: Arrival): DialectChooser {
  const { isSecure, hasTrailers } = arrival;
  // A client says the same on every call, and the check parses URLs.
  let passed:
    | { origin: string | undefined; host: string | undefined; grant: readonly string[] | undefined }
    | undefined;

  return (section) => {
    const origin = section.peek('origin');
    const host = section.authority;
    if (passed === undefined || passed.origin !== origin || passed.host !== host) {
      const problem = guard.refusal({ origin, host, isSecure, isLocal: arrival.isLocal(origin) });
      if (problem !== undefined) {
        report?.(problem);
        return FORBIDDEN;
      }
      const grant = origin !== undefined && guard.lists(origin) ? grantFor(origin, guard.lists('*')) : undefined;
      passed = { origin, host, grant };
    }
    // gRPC's clients have no way to add a prefix.
    if (parseContentType(section.contentType) !== false) return hasTrailers ? grpcDialect : NEEDS_HTTP2;
    if (origin === undefined && isEmbeddedByStranger(section) && !guard.lists('*')) return FORBIDDEN;
    joinCookies(section);
    const dialect = webDialectOf(section, prefix);
    return passed.grant === undefined ? dialect : withCors(dialect, passed.grant);
  };
}

/** An image or a link on another site makes a GET that has no `Origin`. */
function isEmbeddedByStranger(section: HeaderSection): boolean {
  const site = section.peek('sec-fetch-site');
  return site === 'cross-site' || site === 'same-site';
}

/** Over HTTP/2, a browser sends each cookie as a field of its own: RFC 9113, section 8.2.3. */
function joinCookies(section: HeaderSection): void {
  const cookies = section.take('cookie', '; ');
  if (cookies === undefined) return;
  const field = new Field('cookie', cookies);
  // The pieces have been counted already.
  section.size -= field.size;
  section.add(field);
}

function webDialectOf(section: HeaderSection, prefix: string): Dialect {
  const { method, path: target } = section;
  const type = readMediaType(section.contentType?.value);
  if (section.isOversized && type === undefined) return TOO_LARGE;
  const path = pathUnder(prefix, target);
  if (path === undefined) return NOT_FOUND;
  section.path = path;
  if (method === 'OPTIONS') return answering((exchange) => exchange.respond(preflightFields(section)));
  const query = target.slice(prefix.length + path.length + 1);
  if (method === 'GET' && query !== '') return connectUnaryDialect('', query);
  if (method !== 'POST') return WRONG_METHOD;
  if (type === undefined) return WRONG_TYPE;
  if (type.protocol === 'unary') return connectUnaryDialect(type.format);
  if (!/^(?:identity)?$/i.test(section.take('content-encoding') ?? '')) return BODY_COMPRESSED;
  switch (type.protocol) {
    case 'connect':
      return connectStreamDialect(type.format);
    case 'grpc-web':
      return readMediaType(section.peek('accept'))?.protocol === 'grpc-web-text'
        ? grpcWebTextReplyDialect
        : grpcWebDialect;
    case 'grpc-web-text':
      return grpcWebTextDialect;
    default:
      return WRONG_TYPE;
  }
}

/** Gives every request this answer, in plain text. */
export function refusing(httpStatus: number, code: Code, message: string): Dialect {
  const refusal = new Refusal(httpStatus, code, message);
  return { ...grpcDialect, readRequest: () => refusal };
}

function answering(answer: (exchange: Exchange) => void): Dialect {
  return { ...refusing(204, Code.OK, ''), refuse: answer };
}
