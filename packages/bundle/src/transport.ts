export { tls } from '@switchyard/core';
export {
  type Compressor,
  createDuplexTransport,
  createHttp2Handler,
  type DialContext,
  type DuplexTransportOptions,
  type Http2Handler,
  type Http2HandlerOptions,
  type Http2Options,
  type MountableServer,
  type RateLimit,
  tcpTransport,
  unixAbstractTransport,
  unixTransport,
} from '@switchyard/transport-http2';
export { type InprocMode, type InprocOptions, inprocTransport } from '@switchyard/transport-inproc';
export { type ShmOptions, shmTransport } from '@switchyard/transport-shm';
export * from './transport.web.js';
