// Builds frames from RFC 9113 alone, with none of the transport's own code or checks.

export const PREFACE = Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n');
export const TYPES =
  'DATA HEADERS PRIORITY RST_STREAM SETTINGS PUSH_PROMISE PING GOAWAY WINDOW_UPDATE CONTINUATION'.split(' ');
export const ERRORS = `NO_ERROR PROTOCOL_ERROR INTERNAL_ERROR FLOW_CONTROL_ERROR SETTINGS_TIMEOUT STREAM_CLOSED
  FRAME_SIZE_ERROR REFUSED_STREAM CANCEL COMPRESSION_ERROR CONNECT_ERROR ENHANCE_YOUR_CALM INADEQUATE_SECURITY
  HTTP_1_1_REQUIRED`.split(/\s+/);
export const SETTINGS = ['', 'tableSize', 'enablePush', 'maxStreams', 'window', 'maxFrameSize', 'maxHeaderListSize'];
export const END_STREAM = 0x1;
export const ACK = 0x1;
export const END_HEADERS = 0x4;
export const PADDED = 0x8;
export const MAX_31_BITS = 2 ** 31 - 1;
export const MAX_FRAME = 16384;
export const EMPTY = Buffer.alloc(0);

export function uint32(value) {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

const FRAME_HEADER = Buffer.alloc(9);
const numberOf = (names, name) => (typeof name === 'number' ? name : names.indexOf(name));

export function frame(type, flags, id, ...parts) {
  const bytes = Buffer.concat([FRAME_HEADER, ...parts]);
  bytes.writeUIntBE(bytes.length - FRAME_HEADER.length, 0, 3);
  bytes[3] = numberOf(TYPES, type);
  bytes[4] = flags;
  bytes.writeUInt32BE(id, 5);
  return bytes;
}

export function hpackString(text) {
  const bytes = Buffer.from(text, 'latin1');
  if (bytes.length < 127) return Buffer.concat([Buffer.of(bytes.length), bytes]);
  const length = [127];
  let rest = bytes.length - 127;
  for (; rest >= 128; rest >>= 7) length.push((rest & 127) | 128);
  return Buffer.concat([Buffer.of(...length, rest), bytes]);
}

/** Literal fields that touch no table. An array repeats a name, and `undefined` leaves it out. */
export function block(fields) {
  const literals = Object.entries(fields).flatMap(([name, values]) =>
    [values ?? []].flat().flatMap((value) => [Buffer.of(0), hpackString(name), hpackString(String(value))]),
  );
  return Buffer.concat(literals);
}

/** A literal that enters the dynamic table, and a reference to the latest such entry. */
export const remembered = (name, value) => Buffer.concat([Buffer.of(0x40), hpackString(name), hpackString(value)]);
export const LATEST_ENTRY = Buffer.of(0x80 | 62);

export function pieces(bytes, size) {
  const count = Math.max(1, Math.ceil(bytes.length / size));
  return Array.from({ length: count }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

/** HEADERS, and as many CONTINUATION frames as the fields, or the encoded block, need. */
export function headers(id, fields, flags = 0, fragmentSize = MAX_FRAME) {
  const fragments = pieces(Buffer.isBuffer(fields) ? fields : block(fields), fragmentSize);
  const frames = fragments.map((fragment, i) => {
    const last = i === fragments.length - 1 ? END_HEADERS : 0;
    return i === 0 ? frame('HEADERS', flags | last, id, fragment) : frame('CONTINUATION', last, id, fragment);
  });
  return Buffer.concat(frames);
}

export const data = (id, bytes, flags = 0) => frame('DATA', flags, id, bytes);
export const reset = (id, code) => frame('RST_STREAM', 0, id, uint32(numberOf(ERRORS, code)));
export const ping = (payload = Buffer.alloc(8), flags = 0) => frame('PING', flags, 0, payload);
export const windowUpdate = (id, increment) => frame('WINDOW_UPDATE', 0, id, uint32(increment));

export function goAway(lastId, code = 'NO_ERROR', text = '') {
  return frame('GOAWAY', 0, 0, uint32(lastId), uint32(numberOf(ERRORS, code)), Buffer.from(text));
}

export function settings(values = {}) {
  const entries = Object.entries(values).flatMap(([name, value]) => [
    Buffer.of(0, SETTINGS.indexOf(name)),
    uint32(value),
  ]);
  return frame('SETTINGS', 0, 0, ...entries);
}

export const prefix = (flag, size) => Buffer.concat([Buffer.of(flag), uint32(size)]);
export const message = (body, flag = 0) => Buffer.concat([prefix(flag, Buffer.byteLength(body)), Buffer.from(body)]);
export const repeat = (count, make) => Buffer.concat(Array.from({ length: count }, (_, i) => make(i)));

export function request(method, fields = {}) {
  return {
    ':method': 'POST',
    ':scheme': 'http',
    ':path': `/wire.Raw/${method}`,
    ':authority': 'localhost',
    te: 'trailers',
    'content-type': 'application/grpc',
    ...fields,
  };
}

export const RESPONSE = { ':status': 200, 'content-type': 'application/grpc' };
export const trailers = (id, fields = {}) => headers(id, { 'grpc-status': 0, ...fields }, END_STREAM);

/** A whole unary request, and a whole successful answer. */
export const call = (id, body = 'hello', fields = {}) =>
  Buffer.concat([headers(id, request('Unary', fields)), data(id, message(body), END_STREAM)]);
export const answer = (id, body = 'reply') =>
  Buffer.concat([headers(id, RESPONSE), data(id, message(body)), trailers(id)]);
