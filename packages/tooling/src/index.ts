export * from './certificates.js';
export { compile } from './compile.js';
export * from './linked-application.js';
export * from './manual.js';
export * from './pack.js';
export { bundleForPage } from './page.js';
export * from './programs.js';
export * from './workspace.js';
