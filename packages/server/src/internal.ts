// What Switchyard's own packages share. Nothing here is public: it may change in any release.
export { parseServerOptions } from './options.js';
export { handlerOfRuns, type Outlet, type Run, type RunFactory, type ServedCall } from './run.js';
export { type DrainableListener, RunningServer } from './server.js';
