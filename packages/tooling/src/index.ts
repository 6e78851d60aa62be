export * from './certificates.js';
export { compile } from './compile.js';
export * from './manual.js';
export * from './programs.js';
export * from './workspace.js';
