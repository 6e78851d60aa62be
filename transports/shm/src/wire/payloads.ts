import { type CallHead, Code, type MessageSink, type Metadata, type Status } from '@switchyard/core';
import { MAX_TIMEOUT_MS, statusOfNumber } from '@switchyard/core/internal';
import { FieldReader, metadataBytes, readMetadata, textFieldBytes, writeMetadata, writeTextField } from './fields.js';
import { Violation } from './frames.js';
import { INLINE_ROUTE, type ReceivedRoutes, readRoute, routeBytes, writeRoute } from './routes.js';

// Like messages, heads, headers and statuses are written straight into whatever memory the sink supplies.

const HEAD_TIMEOUT = 0;
const HEAD_ROUTE = 8;
const HEAD_FIELDS = 12;
const STATUS_FIELDS = 4;
const PLAIN_OK: Status = Object.freeze({ code: Code.OK, message: '' });

export function writeHead(head: CallHead, route: number, sink: MessageSink): void {
  const isInline = route === INLINE_ROUTE;
  sink.reserve(HEAD_FIELDS + (isInline ? routeBytes(head) : 0) + metadataBytes(head.metadata));
  const { bytes, offset } = sink;
  bytes.writeDoubleLE(Math.max(head.timeoutMs ?? Number.POSITIVE_INFINITY, 0), offset + HEAD_TIMEOUT);
  bytes.writeUInt32LE(route, offset + HEAD_ROUTE);
  const fields = offset + HEAD_FIELDS;
  writeMetadata(bytes, isInline ? writeRoute(bytes, fields, head) : fields, head.metadata);
}

/** Takes the time that a head has spent in a queue off its timeout. */
export function ageHead(payload: Buffer, elapsedMs: number): void {
  payload.writeDoubleLE(Math.max(payload.readDoubleLE(HEAD_TIMEOUT) - elapsedMs, 0), HEAD_TIMEOUT);
}

export function readHead(bytes: Buffer, start: number, end: number, routes: ReceivedRoutes): CallHead {
  if (end - start < HEAD_FIELDS) throw new Violation('a HEAD that is too short');
  const timeoutMs = bytes.readDoubleLE(start + HEAD_TIMEOUT);
  if (!(timeoutMs >= 0)) throw new Violation(`a timeout of ${timeoutMs} ms`);
  const number = bytes.readUInt32LE(start + HEAD_ROUTE);
  const inline = number === INLINE_ROUTE ? new FieldReader(bytes, start + HEAD_FIELDS, end) : undefined;
  const route = inline === undefined ? routes.get(number) : readRoute(inline);
  return {
    path: route.path,
    authority: route.authority,
    metadata: inline?.metadata() ?? readMetadata(bytes, start + HEAD_FIELDS, end),
    timeoutMs: timeoutMs === Number.POSITIVE_INFINITY ? undefined : Math.min(timeoutMs, MAX_TIMEOUT_MS),
    contentSubtype: route.contentSubtype,
    compression: undefined,
  };
}

export function writeHeaders(headers: Metadata, _: undefined, sink: MessageSink): void {
  sink.reserve(metadataBytes(headers));
  writeMetadata(sink.bytes, sink.offset, headers);
}

export function writeNothing(_: undefined, __: undefined, sink: MessageSink): void {
  sink.reserve(0);
}

export function writeStatus({ code, message, trailers, foreignCode }: Status, _: undefined, sink: MessageSink): void {
  const trailerBytes = metadataBytes(trailers);
  if (code === Code.OK && message === '' && trailerBytes === 0) {
    sink.reserve(0);
    return;
  }
  sink.reserve(STATUS_FIELDS + textFieldBytes(message) + trailerBytes);
  const { bytes, offset } = sink;
  bytes.writeUInt32LE(foreignCode ?? code, offset);
  writeMetadata(bytes, writeTextField(bytes, offset + STATUS_FIELDS, message), trailers);
}

export function readStatus(bytes: Buffer, start: number, end: number): Status {
  if (start === end) return PLAIN_OK;
  if (end - start < STATUS_FIELDS) throw new Violation('a STATUS that is too short');
  const fields = new FieldReader(bytes, start + STATUS_FIELDS, end);
  return statusOfNumber(bytes.readUInt32LE(start), fields.text(), fields.metadata());
}
