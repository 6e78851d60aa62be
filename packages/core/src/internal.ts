export * from './internal.web.js';
export { errorCodeOf } from './node/error-code.js';
export { loadKoffi } from './node/koffi.js';
export { withRealTicks } from './node/real-ticks.js';
export { peerOfSocket } from './node/socket-peer.js';
export { dropFillers } from './platform/heap-room.js';
