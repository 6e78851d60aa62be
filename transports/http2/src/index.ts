export type { Binding, MountableServer, RateLimit } from '@switchyard/core';
export type { Compressor } from '@switchyard/protocol';
export {
  createHttp2Handler,
  type Http2Handler,
  type Http2HandlerOptions,
} from './mount/handler.js';
export { createDuplexTransport, type DuplexTransportOptions } from './net/duplex.js';
export { tcpTransport } from './net/tcp.js';
export { unixTransport } from './net/unix.js';
export { unixAbstractTransport } from './net/unix-abstract.js';
export type { DialContext, Http2Options } from './options.js';
