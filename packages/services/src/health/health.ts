import { Code, StatusError } from '@switchyard/core';
import { printable, Timer } from '@switchyard/core/internal';
import type { Server } from '@switchyard/server';
import type { HealthCheckResponse } from '../generated/grpc/health/v1/health.js';
import { healthService } from './definition.js';

/** What the health service says of a service. */
export type ServingStatus = 'SERVING' | 'NOT_SERVING';

/** What a server says of its health. The empty name stands for the whole server. */
export interface Health {
  /** Any name may be given a status, whether or not the server has such a service. */
  setStatus(service: string, status: ServingStatus): void;
  /** Returns a name to its default: that of the whole server if it is a service here, and unknown if not. */
  clearStatus(service: string): void;
}

/**
 * Serves `grpc.health.v1.Health`. The server and each of its services are SERVING until you say otherwise,
 * and NOT_SERVING once shutdown has begun.
 *
 * @example
 * const health = addHealth(server);
 * health.setStatus('shop.Orders', 'NOT_SERVING');
 */
export function addHealth(server: Server): Health {
  const board = new StatusBoard(server);
  server.addService(healthService(), {
    check({ service }) {
      const status = board.statusOf(service);
      if (status !== 'SERVICE_UNKNOWN') return { status };
      throw new StatusError(Code.NOT_FOUND, `this server has no service named "${printable(service.slice(0, 200))}"`);
    },
    list: () => ({ statuses: Object.fromEntries(board.names.map((name) => [name, { status: board.statusOf(name) }])) }),
    watch: ({ service }, { signal }) => board.watch(service, signal),
  });
  return {
    setStatus: (service, status) => board.set(service, status),
    clearStatus: (service) => board.clear(service),
  };
}

/** A server does not announce the services that are added to it, so a watch of an unknown name looks again. */
const UNKNOWN_RECHECK_MS = 1000;

class StatusBoard {
  readonly #server: Server;
  readonly #statuses = new Map<string, ServingStatus>();
  readonly #sleepers = new Set<() => void>();
  #recheck: Timer | undefined;

  constructor(server: Server) {
    this.#server = server;
    server.shutdownSignal.addEventListener('abort', () => this.#wakeAll(), { once: true });
  }

  get names(): string[] {
    return [...new Set(['', ...this.#server.services.map(({ name }) => name), ...this.#statuses.keys()])];
  }

  set(service: string, status: ServingStatus): void {
    if (typeof service !== 'string' || (status !== 'SERVING' && status !== 'NOT_SERVING')) {
      throw new TypeError("setStatus() takes a service's full name, or '', and then 'SERVING' or 'NOT_SERVING'");
    }
    this.#statuses.set(service, status);
    this.#wakeAll();
  }

  clear(service: string): void {
    this.#statuses.delete(service);
    this.#wakeAll();
  }

  statusOf(service: string): HealthCheckResponse['status'] {
    const own = this.#statuses.get(service);
    const isKnown = own !== undefined || service === '' || this.#server.services.some(({ name }) => name === service);
    if (!isKnown) return 'SERVICE_UNKNOWN';
    if (this.#server.shutdownSignal.aborted) return 'NOT_SERVING';
    return own ?? this.#statuses.get('') ?? 'SERVING';
  }

  /** Gives the latest status rather than each one, so that nothing queues up for a slow reader. */
  async *watch(service: string, signal: AbortSignal): AsyncGenerator<HealthCheckResponse> {
    let sent: HealthCheckResponse['status'] | undefined;
    while (!signal.aborted) {
      const status = this.statusOf(service);
      if (status !== sent) {
        sent = status;
        yield { status };
        continue;
      }
      if (this.#server.shutdownSignal.aborted) return;
      if (status === 'SERVICE_UNKNOWN') this.#recheck ??= new Timer(UNKNOWN_RECHECK_MS, () => this.#wakeAll());
      await this.#nextChange(signal);
    }
  }

  #nextChange(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#sleepers.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.#sleepers.add(wake);
      signal.addEventListener('abort', wake);
    });
  }

  #wakeAll(): void {
    this.#recheck?.cancel();
    this.#recheck = undefined;
    for (const wake of this.#sleepers) wake();
  }
}
