import { BaseConnection, type BaseStream, type ClientConnectionEvents, type Limits, type Peer } from '@switchyard/core';
import { defer } from '@switchyard/core/internal';
import { FetchStream } from './stream.js';

/** `fetch` keeps its sockets to itself, so this is ready at once, and only a call finds out whether the server is there. */
export class FetchConnection extends BaseConnection {
  readonly #baseUrl: string;

  constructor(baseUrl: string, peer: Peer, events: ClientConnectionEvents) {
    super(peer, events);
    this.#baseUrl = baseUrl;
    defer(() => this.ready());
  }

  protected createStream(limits: Limits): BaseStream {
    return new FetchStream(this.#baseUrl, limits);
  }

  protected transmitShutdown(): void {}

  protected transmitPing(): void {
    defer(() => this.receivePong());
  }

  protected destroy(): void {
    this.terminated();
  }
}
