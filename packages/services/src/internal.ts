// What Switchyard's own packages share. Nothing here is public: it may change in any release.
export { channelzHandlers } from './channelz/channelz.js';
export { Recorder } from './channelz/recorder.js';
