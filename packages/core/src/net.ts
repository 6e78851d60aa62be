// Sockets and TLS, for Switchyard's own transports on Node. Nothing here is public: it may change in any release.
export { connectSocket, listenFailure, listenOn } from './node/net/sockets.js';
export { listenTcp } from './node/net/tcp-listener.js';
export { connectTls } from './node/net/tls-client.js';
export type { SecureSocket } from './node/net/tls-rules.js';
export { acceptTls, checkServerCredentials } from './node/net/tls-server.js';
