import {
  type CallHead,
  Code,
  type ConnectionInfo,
  Metadata,
  type ServerConnection,
  type ServerConnectionEvents,
  type ServerStream,
  type ServerStreamEvents,
  type ShutdownReason,
  type Status,
} from '@switchyard/core';
import {
  type Accounted,
  defer,
  Keepalive,
  LazySet,
  MEMORY_ACCOUNT,
  type MemoryAccount,
  type MemoryBudget,
  nextId,
  type ObserverHub,
  Timer,
  TURNED_AWAY,
} from '@switchyard/core/internal';
import type { ServerSettings } from './options.js';
import type { Router } from './router.js';
import { type CallHost, ServerCall } from './server-call.js';

/** What a connection needs of its server. */
export interface ConnectionHost {
  readonly settings: ServerSettings;
  readonly hub: ObserverHub;
  readonly router: Router;
  readonly budget: MemoryBudget;
  onConnectionClosed(connection: AcceptedConnection): void;
}

const AGE_JITTER = 0.1;
/** How long a connection that is turned away has to hear why. */
const TURN_AWAY_MS = 1000;

/** The server's side of one connection, on any transport: it starts the calls, and applies gRFC A9's time limits. */
export class AcceptedConnection implements ServerConnectionEvents, Accounted, CallHost {
  readonly settings: ServerSettings;
  readonly hub: ObserverHub;
  readonly info: ConnectionInfo;
  readonly account: MemoryAccount;
  refusal: Status | undefined;

  readonly #host: ConnectionHost;
  readonly #connection: ServerConnection;
  readonly #keepalive: Keepalive | undefined;
  #ageTimer: Timer | undefined;
  #idleTimer: Timer | undefined;
  readonly #graceTimers: Timer[] = [];
  #openCalls = 0;
  /** A cancelled call's handler counts until it returns, or opening and resetting streams would start any number. */
  #runningHandlers = 0;
  /** In order of arrival. The transport's limit on open streams bounds it. */
  readonly #waiting = new LazySet<ServerCall>();

  constructor(host: ConnectionHost, connection: ServerConnection, canPing: boolean) {
    this.settings = host.settings;
    this.hub = host.hub;
    this.info = { id: nextId(), owner: host.hub.owner, peer: connection.peer };
    this.account = host.budget.open();
    this.#host = host;
    this.#connection = connection;
    if (canPing) {
      this.#keepalive = new Keepalive(connection, this.settings.keepalive, () => this.#openCalls > 0, Code.CANCELLED);
    }
    this.#watchAge();
    this.#watchIdle();
    this.hub.begin(this.info, { type: 'connection-open', connection: this.info });
  }

  get [MEMORY_ACCOUNT](): MemoryAccount {
    return this.account;
  }

  /** The server has too many connections, so this one takes no call. */
  turnAway(message: string): void {
    this.refusal = { code: Code.UNAVAILABLE, message, trailers: new Metadata({ [TURNED_AWAY]: 'reached' }) };
    this.#ageTimer?.cancel();
    this.#ageTimer = new Timer(TURN_AWAY_MS, () => this.close(message));
    this.#connection.shutdown({ status: this.refusal, reconnect: false, hint: TURNED_AWAY });
  }

  shutdown(message: string, hint?: string): void {
    this.#connection.shutdown({ status: { code: Code.UNAVAILABLE, message }, reconnect: true, hint });
  }

  /** Shuts down now, and closes after the grace. */
  retire(message: string, graceMs: number, hint?: string): void {
    this.#graceTimers.push(new Timer(graceMs, () => this.close(message)));
    this.shutdown(message, hint);
  }

  close(message: string): void {
    this.#connection.close({ code: Code.CANCELLED, message });
  }

  onStream(stream: ServerStream, head: CallHead): ServerStreamEvents {
    if (this.#openCalls++ === 0) {
      this.#idleTimer?.cancel();
      this.#keepalive?.wake();
    }
    const call = new ServerCall(this, stream, head, this.#host.router.find(head));
    if (call.outcome !== undefined) return call;
    if (this.#runningHandlers < this.settings.maxCallsPerConnection && this.#waiting.size === 0) this.#start(call);
    else this.#waiting.add(call);
    return call;
  }

  onRunFinished(): void {
    this.#runningHandlers--;
    // Not at once, or a run of handlers that return synchronously would nest without bound.
    if (this.#waiting.size > 0) defer(() => this.#startWaiting());
  }

  onCallClosed(call: ServerCall): void {
    if (this.#waiting.size > 0) this.#waiting.delete(call);
    if (--this.#openCalls === 0) this.#watchIdle();
  }

  onShutdown(reason: ShutdownReason): void {
    this.hub.emit?.({ type: 'connection-shutdown', connection: this.info, reason });
  }

  onTerminated(): void {
    this.account.close();
    this.#keepalive?.stop();
    this.#ageTimer?.cancel();
    this.#idleTimer?.cancel();
    for (const timer of this.#graceTimers) timer.cancel();
    this.hub.end(this.info, { type: 'connection-close', connection: this.info });
    this.#host.onConnectionClosed(this);
  }

  #start(call: ServerCall): void {
    this.#runningHandlers++;
    call.start();
  }

  #startWaiting(): void {
    for (const call of this.#waiting) {
      if (this.#runningHandlers >= this.settings.maxCallsPerConnection) return;
      this.#waiting.delete(call);
      this.#start(call);
    }
  }

  #watchIdle(): void {
    const { maxConnectionIdleMs } = this.settings;
    if (maxConnectionIdleMs === undefined) return;
    this.#idleTimer = new Timer(maxConnectionIdleMs, () => this.shutdown('the connection was idle', 'max_idle'));
  }

  #watchAge(): void {
    const { maxConnectionAgeMs, maxConnectionAgeGraceMs } = this.settings;
    if (maxConnectionAgeMs === undefined) return;
    const message = 'the connection reached its maximum age';
    this.#ageTimer = new Timer(maxConnectionAgeMs * (1 + AGE_JITTER * (2 * Math.random() - 1)), () =>
      this.retire(message, maxConnectionAgeGraceMs ?? Number.POSITIVE_INFINITY, 'max_age'),
    );
  }
}
