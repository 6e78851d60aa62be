// What Switchyard's own packages share. Nothing here is public: it may change in any release.
export { sharedAcrossCopies } from './brand.js';
export { asBuffer, copyBytes, copyOf, NO_BYTES } from './buffers/bytes.js';
export { MIN_BORROW_BYTES } from './buffers/readable-buffer.js';
export { isBinaryName, isReservedName } from './metadata-rules.js';
export { parseOptions } from './options.js';
export { DETAILS_TRAILER, decodeDetails } from './status-details.js';
export { decodeText, messageOf, printable } from './text.js';
export { MESSAGE_OVERHEAD } from './toolkit/base-stream.js';
export { DEFAULT_LIMITS } from './toolkit/limits.js';
export { Queue } from './toolkit/queue.js';
export { Roster, type RosterEntry } from './toolkit/roster.js';
