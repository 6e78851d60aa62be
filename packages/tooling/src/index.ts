export * from './certificates.js';
export { compile } from './compile.js';
export * from './workspace.js';
