export type { X509Certificate } from 'node:crypto';
