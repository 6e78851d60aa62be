// What Switchyard's own packages share. Nothing here is public: it may change in any release.
export { type BasicChannelOptions, createBasicChannel } from './basic-channel.js';
export type { CallHandle, CallListener } from './call/handle.js';
export { type CallStarter, START_CALL } from './symbols.js';
