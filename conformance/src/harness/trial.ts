import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type Capabilities,
  Code,
  type Credentials,
  detectLeaks,
  local,
  type TransportProvider,
  tls,
} from '@switchyard/core';
import { messageOf, printable } from '@switchyard/core/internal';
import { ConformanceError, type Finding } from '../error.js';
import type { Rule } from '../rules.js';
import type { Subject } from '../subject.js';
import { selfSigned } from './certificate.js';
import { Mismatch } from './expect.js';
import { Journal } from './journal.js';
import { Monitor } from './monitor.js';
import { Resources } from './resources.js';
import { later } from './timing.js';
import { Waits } from './waits.js';

/** A capability, the `relay` hook, calls with other than one request, connections, or a listener that can do without TLS. */
export type Need = keyof Capabilities | 'relay' | 'clientStreams' | 'connections' | 'plaintext';

export interface Case {
  readonly name: string;
  readonly rule: Rule;
  readonly title: string;
  /** What the case means nothing without. */
  readonly needs?: readonly Need[];
  run(t: Trial): Promise<void>;
}

export const ALL_MESSAGES = 1 << 24;
/** After a failure, cleaning up is a courtesy to the next case. */
const MAX_CLEAN_UP_AFTER_FAILURE_MS = 1000;

const streamingVariations = new WeakSet<object>();

/** Marks a variation that `each` leaves out if the subject has no client streams. */
export function streaming<T extends object>(variation: T): T {
  streamingVariations.add(variation);
  return variation;
}

let ownIdentity: ReturnType<typeof selfSigned> | undefined;

export function credentialsOf({ credentials = local() }: Subject, side: 'client' | 'server'): Credentials {
  if (credentials === 'tls') {
    ownIdentity ??= selfSigned();
    return tls(side === 'server' ? ownIdentity : { ca: ownIdentity.cert, serverName: 'localhost' });
  }
  return (credentials as Partial<Record<typeof side, Credentials>> | null)?.[side] ?? (credentials as Credentials);
}

/** One run of one case: what the case works with, and the checks that follow every case. */
export class Trial {
  readonly monitor: Monitor;
  readonly resources: Resources;
  readonly #waits: Waits;
  readonly #buffers = detectLeaks();
  readonly #deferred: { readonly cleanUp: () => unknown; readonly expected: string }[] = [];
  #variation: string | undefined;
  #finding: Finding | undefined;
  #interrupt = (): void => {};

  constructor(
    private readonly testCase: Case,
    readonly subject: Subject,
    private readonly timeoutMs: number,
    private readonly isFull: boolean,
  ) {
    const onFailure = (error: unknown): void => this.#fail(error);
    // The watchdog's timer is made first, so that it is not among the resources.
    this.#waits = new Waits(timeoutMs, timeoutMs * (isFull ? 100 : 10), (timeout) =>
      onFailure(this.monitor.stuckClose() ?? timeout),
    );
    this.resources = new Resources();
    const journal = new Journal({ onEvent: () => this.#waits.stir(), onFailure });
    this.monitor = new Monitor(subject.provider, journal, this.resources);
  }

  get provider(): TransportProvider {
    return this.monitor.provider;
  }

  /** The size of a load: enough to show the fault quickly, or the size at which people meet it. */
  size(quick: number, full: number): number {
    return this.isFull ? full : quick;
  }

  /** Goes through variations of the case, so that a failure says which one it was. */
  *each<T>(variations: Readonly<Record<string, T>>): Generator<T> {
    const outer = this.#variation;
    for (const [name, value] of Object.entries(variations)) {
      if (this.subject.clientStreams === false && streamingVariations.has(value as object)) continue;
      this.#variation = outer === undefined ? name : `${outer}, ${name}`;
      yield value;
    }
    this.#variation = outer;
  }

  until(expected: string, isOver: () => unknown, actual?: () => string): Promise<void> {
    return this.#waits.until({ expected, isOver: () => Boolean(isOver()), actual });
  }

  /** Awaits something that must succeed. */
  async wait<T>(expected: string, promise: T | Promise<T>, rule?: Rule): Promise<T> {
    try {
      return await this.#waits.settle(expected, promise, rule);
    } catch (error) {
      throw error instanceof Mismatch ? error : new Mismatch(expected, printable(messageOf(error)), rule);
    }
  }

  /** Awaits something that must fail, and returns its error. */
  rejection(what: string, promise: Promise<unknown>): Promise<unknown> {
    const succeeded = (): never => {
      throw new Mismatch(`${what} to fail`, 'it succeeded');
    };
    return this.wait(
      `${what} to fail`,
      promise.then(succeeded, (error: unknown) => error),
    );
  }

  /** Runs when the case is over, last first. */
  defer(cleanUp: () => unknown, expected = 'the case to clean up'): void {
    this.#deferred.unshift({ cleanUp, expected });
  }

  async run(): Promise<void> {
    const onUncaught = (error: unknown): void => {
      this.#fail(new Mismatch('no unhandled error', printable(messageOf(error)), 'no-throw'), error);
    };
    process.on('uncaughtException', onUncaught).on('unhandledRejection', onUncaught);
    await this.#stage(() => this.testCase.run(this));
    this.#variation = undefined;
    this.monitor.isOver = true;
    this.#waits.restart(Math.min(this.timeoutMs, this.#finding ? MAX_CLEAN_UP_AFTER_FAILURE_MS : Infinity));
    await this.#stage(() => this.#cleanUp());
    this.#waits.stop();
    this.resources.stop();
    this.#buffers.stop();
    // Rejections are reported only once the microtasks have run.
    await nextTurn();
    process.off('uncaughtException', onUncaught).off('unhandledRejection', onUncaught);
    if (this.#finding !== undefined) throw new ConformanceError(this.testCase.name, this.#finding);
  }

  /** Resolves when `work` is done or anything has failed, whichever is first. */
  #stage(work: () => Promise<void>): Promise<void> {
    return new Promise((resolve) => {
      this.#interrupt = resolve;
      work().then(resolve, (error: unknown) => {
        if (this.#interrupt === resolve) this.#fail(error);
      });
    });
  }

  #fail(error: unknown, cause = error instanceof Mismatch ? undefined : error): void {
    const { rule, expected, actual } =
      error instanceof Mismatch ? error : new Mismatch('no exception', printable(messageOf(error)));
    const { lastEvents } = this.monitor.journal;
    const variation = this.#variation;
    this.#finding ??= { rule: rule ?? this.testCase.rule, expected, actual, variation, lastEvents, cause };
    this.#interrupt();
  }

  async #cleanUp(): Promise<void> {
    const { listeners, connections, openStreams } = this.monitor;
    const over = { code: Code.UNAVAILABLE, message: 'the case is over' };
    // All is started before any is awaited, so that one step that hangs does not leave the rest open.
    const begin = (rule: Rule, expected: string, step: () => unknown): (() => Promise<unknown>) => {
      const outcome = later((async () => step())());
      return () => this.wait(expected, outcome, rule);
    };
    const deferred = this.#deferred.map(({ cleanUp, expected }) => begin('release', expected, cleanUp));
    const closings = [
      ...listeners.map((listener) => begin('listener', `the listener at ${listener.address} to close`, listener.close)),
      ...connections.map((connection) =>
        begin('lifecycle', `${connection.label} to close`, () => connection.close(over)),
      ),
    ];
    // Causes come before their effects: a server closes only when its listeners and connections have.
    for (const closed of closings) await closed();
    await this.#none('lifecycle', 'every closed connection to terminate', () => {
      return connections.filter(({ endedBy }) => endedBy === undefined).map(({ label }) => label);
    });
    for (const stream of openStreams) if (stream.isHandedOver) stream.request(ALL_MESSAGES);
    await this.#none('one-close', 'every stream to end', () => [...openStreams].map(({ label }) => label));
    await this.#none('ping', 'every ping to call back', () => Array(this.monitor.pendingPings).fill('a ping'));
    for (const done of deferred) await done();
    await nextTurn();
    await this.#none('release', 'no timer or handle to be left', () => this.resources.open());
    await this.#none('release', 'every buffer to be released', () => this.#buffers.leaks());
  }

  #none(rule: Rule, expected: string, left: () => string[]): Promise<void> {
    const actual = (): string => `${left().length} remained: ${left().slice(0, 3).join('; ')}`;
    return this.#waits.until({ rule, expected, isOver: () => left().length === 0, actual });
  }
}
