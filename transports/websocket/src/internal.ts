// For a transport that takes WebSockets on its own port. Nothing here is public: it may change in any release.

/** @internal */
export { objectionTo, refuse } from './node/request.js';
/** @internal */
export { upgrade } from './node/upgrade.js';
