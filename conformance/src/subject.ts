import type { Credentials, TransportProvider } from '@switchyard/core';

/** What the suite needs to know beyond the provider itself. A plugin exports this as `conformance`. */
export interface Fixture {
  /** A whole address that is free to listen on, such as `tcp:127.0.0.1:0`. Clients dial the listener's `address`. */
  address(): string | Promise<string>;
  /** An address that `validate` refuses. Default: the type with an empty endpoint. */
  readonly malformedAddress?: string | undefined;
  /** Puts something that can fail in front of a listening address. Cases that need it are skipped without it. */
  relay?(address: string): Promise<Relay>;
  /** For both sides or for each, where the default `local()` will not do. With `'tls'`, the suite makes a certificate. */
  readonly credentials?:
    | 'tls'
    | Credentials
    | { readonly client: Credentials; readonly server: Credentials }
    | undefined;
  /** False if a call must have exactly one request, as over `fetch`. The cases that need more are skipped. */
  readonly clientStreams?: boolean | undefined;
  /**
   * False if the client has no hold on its sockets, as over `fetch`: it is ready at once, a server first hears of it
   * with a call, and it chooses neither the authority nor the limit on headers. The cases that need those are skipped.
   */
  readonly connections?: boolean | undefined;
  /** Spells an address so that `local()` must refuse it. Default: a loopback host in it becomes `0.0.0.0`. */
  nonLocal?(address: string): string;
}

/** The transport under test. */
export interface Subject extends Fixture {
  readonly provider: TransportProvider;
}

/** Passes connections on to a listener, until it is told otherwise. */
export interface Relay {
  /** What a client dials in order to go through the relay. */
  readonly address: string;
  /** Breaks every connection now, losing what is on its way. Later connections work. */
  cut(): void;
  /** While stalled, nothing gets through on old or new connections, not even the news of a close. It may be lost. */
  stall(isStalled: boolean): void;
  /** Stops accepting. The suite calls `cut` first. */
  close(): void | Promise<void>;
}

/** How the conformance suite runs. */
export interface SuiteOptions {
  /**
   * How long a case waits while nothing happens. A case that stays busy gets ten times this, or a hundred with `full`.
   * Default: 5000.
   */
  readonly timeoutMs?: number | undefined;
  /** Runs the load cases at full size, such as 100,000 calls in place of 500. Default: false. */
  readonly full?: boolean | undefined;
}

/** One test of the suite, for any test runner. */
export interface ConformanceCase {
  /** Such as `flow-demand`. */
  readonly name: string;
  /** What must happen, in a sentence. */
  readonly title: string;
  /** The name of the contract's rule that the case checks. */
  readonly rule: string;
  /** The capability or hook that the subject lacks, as a reason to skip the case, or false. */
  readonly skip: string | false;
  /** Rejects with a `ConformanceError` on failure. It watches the whole thread, so run one case at a time. */
  run(): Promise<void>;
}
