// What Switchyard's own packages share. Nothing here is public: it may change in any release.

export { defaultPool } from './buffers/pool.js';
export { MIN_BORROW_BYTES } from './buffers/readable-buffer.js';
export { createContextValues } from './call/context-values.js';
export { HookLane } from './call/hook-lane.js';
export { type ChainEnd, InterceptorChain } from './call/interceptor-chain.js';
export { isIterable } from './call/message-iterator.js';
export { MessagePump, type PumpTarget } from './call/message-pump.js';
export { MessageReader } from './call/message-reader.js';
export { adoptObject, decodeReceived } from './call/receive.js';
export { type Accounted, CALL_BYTES, MEMORY_ACCOUNT, type MemoryAccount } from './memory/account.js';
export { MemoryBudget } from './memory/budget.js';
export { type Holder, type Holding, SMALL_MESSAGE_BYTES } from './memory/holding.js';
export { PartialMessage } from './memory/partial-message.js';
export { affordsConnection, usableMemoryBytes } from './memory/process-memory.js';
export type { Claim } from './memory/share.js';
export { describeEvent } from './observe/debug-log.js';
export { nextId, ObserverHub, OWNER } from './observe/observers.js';
export { type AsyncScope, captureScope, freshScope } from './platform/async-scope.js';
export { allocate, allocateAlone, asBuffer, type Bytes } from './platform/bytes.js';
export { sharedAcrossCopies } from './platform/copies.js';
export { decodeBase64, decodeUtf8, encodeBase64, encodeUtf8 } from './platform/encodings.js';
export { isIP, isIPv6 } from './platform/ip.js';
export { describeError, warn } from './platform/log.js';
export { heapUsedBytes, physicalMemoryBytes } from './platform/memory.js';
export { nextTick, nextTurn, realClearTimeout, realSetTimeout } from './platform/scheduling.js';
export { MESSAGE_OVERHEAD } from './transport/inbox.js';
export { Keepalive, keepaliveTimeoutMs } from './transport/keepalive.js';
export { LANE_BYTES, Lanes } from './transport/lanes.js';
export { LinkAcceptor } from './transport/messages/link-acceptor.js';
export { MAX_FRAME_BYTES } from './transport/messages/protocol.js';
export { PageGuard } from './transport/page-guard.js';
export { PendingHandshakes } from './transport/pending-handshakes.js';
export { type ResetGuard, ResetGuards } from './transport/reset-guards.js';
export { authorityIn } from './util/authority.js';
export { copyBytes, copyOf, joinBytes, NO_BYTES, readUint32, writeUint32 } from './util/bytes.js';
export { afterInput, defer } from './util/defer.js';
export { guarded } from './util/guarded.js';
export { formatHostPort, type HostPort, hostOf, isLoopback, readHostPort } from './util/host-port.js';
export { IdTable } from './util/id-table.js';
export { LazySet } from './util/lazy-set.js';
export { listOf } from './util/list-of.js';
export { checkOptionNames, isEmpty, isPlainObject, parseLazily } from './util/options.js';
export { PeerTimeout } from './util/peer-timeout.js';
export { isPromiseLike } from './util/promises.js';
export { Queue } from './util/queue.js';
export { Roster, type RosterEntry } from './util/roster.js';
export { decodeText, isError, messageOf, percentEncode, printable } from './util/text.js';
export { holdProcess, MAX_TIMEOUT_MS, Timer } from './util/timer.js';
export { type RateLimit, TokenBucket } from './util/token-bucket.js';
export { warnOnce } from './util/warn-once.js';
export { copyMessage, encodeAlone } from './values/codec.js';
export { beyondMachine, hasTlsOptions, isCredentials, PLAIN_TLS } from './values/credentials.js';
export { DEFAULT_LIMITS, withLimits } from './values/limits.js';
export { isBinaryName, isReservedName } from './values/metadata-rules.js';
export { DETAILS_TRAILER, decodeDetails } from './values/status-details.js';
export {
  errorForCaller,
  OK,
  rejectWith,
  statusOfNumber,
  TURNED_AWAY,
  toError,
  toStatus,
  withMethod,
  wrongCount,
} from './values/statuses.js';
export { delimitedField, fieldsOf } from './values/wire-fields.js';
