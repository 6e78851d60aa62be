// What Switchyard's own packages share. Nothing here is public: it may change in any release.
export { allPolicies } from './balancing/balancers.js';
export type { LinkPicker } from './balancing/policy.js';
export type { PolicyEntry } from './balancing/policy-table.js';
export { type BasicChannelOptions, createBasicChannel } from './basic-channel.js';
export { type CallHandle, type CallListener, NO_OPTIONS } from './call/handle.js';
export { createBackgroundChannel, openChannel } from './create-channel.js';
export { type CallStarter, START_CALL } from './symbols.js';
export { Backoff } from './util/backoff.js';
