import type { ContextValues, Metadata, Method } from '@switchyard/core';
import { createContextValues } from '@switchyard/core/internal';
import type { OutgoingCall } from '../api/call-options.js';
import type { ClientCall } from './client-call.js';

interface ViewedCall extends Pick<OutgoingCall, 'limitTimeout' | 'readRequest'> {
  /** By `performance.now()`. */
  readonly deadline: number | undefined;
}

/** What interceptors see of a call: the same object for every `next()`. */
export class CallView implements OutgoingCall {
  readonly method: Method;
  readonly metadata: Metadata;
  readonly target: string;
  readonly #call: ViewedCall;
  #values: ContextValues | undefined;

  constructor(call: ViewedCall, first: ClientCall) {
    this.method = first.method;
    this.metadata = first.metadata;
    this.target = first.environment.target;
    this.#call = call;
    this.#values = first.values;
  }

  get values(): ContextValues {
    this.#values ??= createContextValues();
    return this.#values;
  }

  get deadline(): Date | undefined {
    const { deadline } = this.#call;
    return deadline === undefined ? undefined : new Date(Date.now() + deadline - performance.now());
  }

  limitTimeout(timeoutMs: number): void {
    this.#call.limitTimeout(timeoutMs);
  }

  readRequest(): Promise<unknown> {
    return this.#call.readRequest();
  }
}
