import { readFileSync } from 'node:fs';

/** The roots for credentials that are given none. Without this variable they are Node's own. */
export function defaultRoots(): Buffer | undefined {
  const path = process.env.GRPC_DEFAULT_SSL_ROOTS_FILE_PATH;
  return path ? readFileSync(path) : undefined;
}

export function cipherSuites(): string | undefined {
  return process.env.GRPC_SSL_CIPHER_SUITES || undefined;
}
