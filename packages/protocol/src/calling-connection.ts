import { BaseConnection, type BaseStream, type ClientConnectionEvents, type Limits, type Peer } from '@switchyard/core';
import { type CallingSettings, CallingStream } from './calling-stream.js';
import type { ClientExchange } from './client-exchange.js';
import { MethodFields } from './headers/write-request.js';

/** A client's connection whose calls leave as exchanges. A subclass dials, pings, drains and closes what carries them. */
export abstract class CallingConnection extends BaseConnection {
  readonly #settings: CallingSettings;
  readonly #methodFields: MethodFields<readonly string[]>;

  constructor(peer: Peer, events: ClientConnectionEvents, settings: CallingSettings) {
    super(peer, events);
    const { isSecure, userAgent, compressors } = settings;
    this.#settings = settings;
    this.#methodFields = new MethodFields(
      { isSecure, userAgent, acceptEncoding: compressors.names },
      (fields) => fields,
    );
  }

  /** Makes the exchange for a new call. Nothing is sent before its `start`. */
  protected abstract createExchange(): ClientExchange;

  protected createStream(limits: Limits): BaseStream {
    return new CallingStream(this.createExchange(), limits, this.#settings, this.#methodFields);
  }
}
