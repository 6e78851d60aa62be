// The engine's parts, for a transport that shares its port with HTTP/2. Nothing here is public: it may change in any release.

/** @internal */
export { Http2ServerConnection } from './engine/server-connection.js';
/** @internal */
export { MountedConnection } from './mount/connection.js';
/** @internal */
export { adoptSocket } from './net/read-buffer.js';
/** @internal */
export { setUserTimeout } from './net/user-timeout.js';
/** @internal */
export { settingsFrom } from './options.js';
