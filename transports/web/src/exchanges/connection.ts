import type { ShutdownReason } from '@switchyard/core';
import { defer } from '@switchyard/core/internal';
import { ExchangeConnection } from '@switchyard/protocol';

/** A connection whose protocol has no pings, and no way to tell a client to stop calling. */
export class PlainConnection extends ExchangeConnection {
  /** A call that comes too late cannot be handed back to its client, so it is given the reason as its status. */
  override shutdown(reason: ShutdownReason): void {
    super.shutdown({ ...reason, reconnect: false });
    this.drain();
  }

  /** Leads to `seal`, now or soon. */
  protected drain(): void {
    this.seal();
  }

  protected transmitShutdown(): void {}

  protected transmitPing(): void {
    defer(() => this.receivePong());
  }

  /** The link is its host's, and stays open. */
  protected destroy(_flush: boolean): void {
    this.terminated();
  }
}
