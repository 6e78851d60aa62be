// Public parts for a transport on Node that brings its own sockets, timers and TLS.
export { requireOfCaller } from './node/caller-require.js';
export { type BoundSocket, listenOnHost } from './node/net/tcp-listener.js';
export { clientTlsTerms, serverTlsTerms, type TlsTerms } from './node/net/tls-terms.js';
export { nextTurn } from './platform/scheduling.js';
export { PendingHandshakes } from './transport/pending-handshakes.js';
export { formatHostPort, type HostPort, isLoopback, readHostPort } from './util/host-port.js';
export { messageOf, printable } from './util/text.js';
export { Timer } from './util/timer.js';
