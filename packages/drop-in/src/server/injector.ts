import type { Duplex } from 'node:stream';

/** Hands a server connections that were accepted elsewhere. */
export interface ConnectionInjector {
  injectConnection(connection: Duplex): void;
  /** Drains its connections, and cancels what they still carry after the grace. */
  drain(graceTimeMs: number): void;
  /** Takes no more connections, and lets the open calls finish. */
  destroy(): void;
}
