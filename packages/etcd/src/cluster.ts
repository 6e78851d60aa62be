import { type CallOptions, type Channel, createClient } from '@switchyard/client';
import { createBackgroundChannel } from '@switchyard/client/internal';
import { Code, StatusError } from '@switchyard/core';
import { messageOf, Timer } from '@switchyard/core/internal';
import { createRegistry, type Registry } from '@switchyard/registry';
import { tcpTransport } from '@switchyard/transport-http2';
import { Auth } from './generated/etcd.js';
import type { EtcdOptions } from './options.js';

/** Long enough for a request to sit out the election of a leader. */
export const REQUEST_TIMEOUT_MS = 3000;
/** All of a service's records come in one reply. */
const MAX_REPLY_BYTES = 64 * 1024 * 1024;
/** Finds out a member that has fallen silent under a watch. etcd allows a ping every 5 s. */
const KEEPALIVE = { intervalMs: 10_000, timeoutMs: 5000 };

/** The way to one member. */
export interface Session {
  readonly channel: Channel;
  /** For each call. They carry the login's token. */
  readonly options: CallOptions & { readonly metadata: Readonly<Record<string, string>> };
}

/** Talks to one member of etcd at a time, and moves on to the next when that one fails. */
export class Cluster {
  readonly #members: readonly string[];
  readonly #options: EtcdOptions;
  readonly #registry: Registry;
  #index: number;
  #channel: Channel | undefined;
  #metadata: Session['options']['metadata'] = {};

  constructor(members: readonly string[], options: EtcdOptions) {
    this.#members = members;
    this.#options = options;
    this.#registry = options.registry ?? createRegistry([tcpTransport()]);
    this.#index = Math.floor(Math.random() * members.length);
  }

  /** Runs `request` on each member in turn until it succeeds. One at a time: a failure closes the channel. */
  async ask<T>(
    request: (session: Session) => Promise<T>,
    signal?: AbortSignal,
    timeoutMs = REQUEST_TIMEOUT_MS,
  ): Promise<T> {
    const failures: string[] = [];
    let code: Code = Code.UNAVAILABLE;
    while (failures.length < this.#members.length) {
      signal?.throwIfAborted();
      const wasOpen = this.#channel !== undefined;
      try {
        const channel = this.#channel ?? (await this.#open({ signal, timeoutMs }));
        return await request({ channel, options: { signal, timeoutMs, metadata: this.#metadata } });
      } catch (error) {
        signal?.throwIfAborted();
        this.disconnect();
        const failure = failureOf(error);
        // The token may have expired, or the connection grown stale, at a member that is well.
        if (wasOpen && failure.code !== Code.DEADLINE_EXCEEDED) continue;
        if (failure.code !== Code.UNAVAILABLE && failure.code !== Code.DEADLINE_EXCEEDED) code = failure.code;
        failures.push(`${this.#members[this.#index]}: ${failure.statusMessage}`);
        this.moveOn();
      }
    }
    throw new StatusError(code, `etcd failed at ${failures.join('; ')}`);
  }

  /** The next request goes to the next member. */
  moveOn(): void {
    this.disconnect();
    this.#index = (this.#index + 1) % this.#members.length;
  }

  disconnect(): void {
    void this.#channel?.close();
    this.#channel = undefined;
    this.#metadata = {};
  }

  async #open(options: CallOptions): Promise<Channel> {
    const { credentials, login } = this.#options;
    const channel = createBackgroundChannel(`tcp:${this.#members[this.#index]}`, {
      registry: this.#registry,
      credentials,
      keepalive: KEEPALIVE,
      maxReceiveMessageBytes: MAX_REPLY_BYTES,
    });
    this.#channel = channel;
    if (login === undefined) return channel;
    try {
      const request = { name: login.user, password: login.password };
      this.#metadata = { token: (await createClient(Auth, channel).authenticate(request, options)).token };
    } catch (error) {
      // So that clients can be given their logins before etcd begins to ask for them.
      if (!messageOf(error).includes('authentication is not enabled')) throw error;
    }
    return channel;
  }
}

/** etcd calls a missing or wrong login INVALID_ARGUMENT, which a channel would have to report as INTERNAL. */
function failureOf(error: unknown): StatusError {
  if (!(error instanceof StatusError)) return new StatusError(Code.UNAVAILABLE, messageOf(error));
  const { statusMessage } = error;
  if (statusMessage.includes('user name is empty')) {
    return new StatusError(Code.UNAUTHENTICATED, `${statusMessage} (give the option login)`);
  }
  return statusMessage.includes('authentication failed') ? new StatusError(Code.UNAUTHENTICATED, statusMessage) : error;
}

/** Holds no process, ignores a test's fake clock, and ends early if the signal fires. */
export function pause(delayMs: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      timer.cancel();
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = new Timer(delayMs, end, false, 'real');
    signal.addEventListener('abort', end);
    if (signal.aborted) end();
  });
}
