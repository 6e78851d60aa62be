export { type Certificates, makeCertificates } from './certificates.js';
export { compile, repositoryRoot } from './compile.js';
