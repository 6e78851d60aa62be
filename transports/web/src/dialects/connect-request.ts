// The head of a Connect request, which is read by renaming its fields to gRPC's.
import { type CallHead, Code, type Method, type MethodCodecs, type Service } from '@switchyard/core';
import { type Bytes, decodeBase64 } from '@switchyard/core/internal';
import {
  type Compressors,
  Field,
  formatTimeout,
  type HeaderSection,
  quote,
  Refusal,
  readCall,
} from '@switchyard/protocol';
import { jsonCodecsOf } from './json.js';

type Terms = NonNullable<CallHead['terms']>;

/** What is known of one Connect call beyond its head. */
export class ConnectTerms implements Terms {
  /** The HTTP status that stands for UNIMPLEMENTED, which depends on how far the call got. */
  unimplementedStatus = 404;

  readonly unreadableCode = Code.INVALID_ARGUMENT;
  readonly format: string;
  readonly isUnary: boolean;
  /** The request, if it came in the query of a GET. */
  readonly message: Bytes | undefined;
  readonly contentLength: number | undefined;

  constructor(format: string, isUnary: boolean, section: HeaderSection, message?: Bytes) {
    this.format = format;
    this.isUnary = isUnary;
    this.message = message;
    this.contentLength = /^\d{1,9}$/.test(section.contentLength ?? '') ? Number(section.contentLength) : undefined;
  }

  objectionTo(method: Method | undefined): string | undefined {
    if (this.isUnary && (method?.requestStream || method?.responseStream)) {
      this.unimplementedStatus = 415;
      return `has a stream, so it needs the content-type application/connect+${this.format}`;
    }
    if (this.message !== undefined && method?.idempotency !== 'NO_SIDE_EFFECTS') {
      this.unimplementedStatus = 405;
      return 'needs POST: only a method whose idempotency_level is NO_SIDE_EFFECTS takes GET';
    }
    this.unimplementedStatus = 501;
    return undefined;
  }

  deriveCodecs(method: Method, service: Service): MethodCodecs | undefined {
    const codecs = this.format === 'json' ? jsonCodecsOf(method, service) : undefined;
    if (codecs === undefined) this.unimplementedStatus = 415;
    return codecs;
  }
}

export function readPost(
  section: HeaderSection,
  compressors: Compressors,
  format: string,
  isUnary: boolean,
): CallHead | Refusal {
  const encoding = section.take(isUnary ? 'content-encoding' : 'connect-content-encoding');
  return read(section, compressors, new ConnectTerms(format, isUnary, section), encoding);
}

export function readGet(section: HeaderSection, compressors: Compressors, query: string): CallHead | Refusal {
  const parameters = new Map(query.split('&').map(readParameter));
  const version = parameters.get('connect') ?? 'v1';
  if (version !== 'v1') return invalid(`the parameter connect must be v1, and is ${quote(version)}`);
  const format = parameters.get('encoding') ?? '';
  if (!/^[a-z0-9._-]{1,32}$/.test(format) || !parameters.has('message')) {
    return invalid('a GET needs the query ?encoding=json&message=… or ?encoding=proto&base64=1&message=…');
  }
  let message = parameters.get('message') ?? '';
  if (parameters.get('base64') === '1') {
    const digits = /^([\w-]*)={0,2}$/.exec(message)?.[1];
    if (digits === undefined || digits.length % 4 === 1) return invalid('the message is not base64 for URLs');
    message = digits.replaceAll('-', '+').replaceAll('_', '/');
  } else {
    message = btoa(message);
  }
  const terms = new ConnectTerms(format, true, section, decodeBase64(message));
  return read(section, compressors, terms, parameters.get('compression'));
}

function read(
  section: HeaderSection,
  compressors: Compressors,
  terms: ConnectTerms,
  encoding: string | undefined,
): CallHead | Refusal {
  const version = section.take('connect-protocol-version') ?? '1';
  if (version !== '1') return invalid(`connect-protocol-version must be 1, and is ${quote(version)}`);
  const timeout = section.take('connect-timeout-ms');
  if (timeout !== undefined) {
    if (!/^\d{1,10}$/.test(timeout)) return invalid(`connect-timeout-ms ${quote(timeout)} is not 1 to 10 digits`);
    section.timeout = Number(timeout) === 0 ? '0m' : formatTimeout(Number(timeout));
  }
  const acceptedByHttp = section.take('accept-encoding');
  const coding = encoding?.toLowerCase();
  section.encoding = coding === 'identity' || coding === '' ? undefined : coding;
  const accepted = (terms.isUnary ? acceptedByHttp : section.take('connect-accept-encoding')) ?? section.encoding;
  section.acceptEncoding = accepted === undefined ? undefined : acceptField(accepted);
  const head = readCall(section, compressors, terms.format === 'proto' ? undefined : terms.format);
  if (!(head instanceof Refusal)) return { ...head, terms };
  return head.httpStatus === 400 ? invalid(head.status.message) : head;
}

let lastAccepted: { readonly value: string; readonly field: Field } | undefined;

/** HTTP's list has any case, and weights, of which 0 refuses. Clients say the same every time, so it is parsed once. */
function acceptField(value: string): Field {
  if (lastAccepted?.value !== value) {
    const codings = value.toLowerCase().split(',');
    const names = codings.filter((each) => !/;\s*q=0(?:\.0*)?\s*$/.test(each)).map((each) => each.split(';')[0]);
    lastAccepted = { value, field: new Field('grpc-accept-encoding', names.join()) };
  }
  return lastAccepted.field;
}

function readParameter(pair: string): [name: string, value: string] {
  const [name = '', value = ''] = pair.split(/=(.*)/s, 2);
  return [unescapeBytes(name), unescapeBytes(value)];
}

/** One character for each byte. The bytes need not be UTF-8, which `decodeURIComponent` would demand. */
function unescapeBytes(text: string): string {
  const byteOf = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return text.replaceAll('+', ' ').replace(/%([0-9a-f]{2})/gi, byteOf);
}

function invalid(message: string): Refusal {
  return new Refusal(400, Code.INVALID_ARGUMENT, message);
}
