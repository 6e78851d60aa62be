export { compile, repositoryRoot } from './compile.js';
