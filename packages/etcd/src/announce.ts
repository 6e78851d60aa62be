import { randomUUID } from 'node:crypto';
import { createClient } from '@switchyard/client';
import { Backoff } from '@switchyard/client/internal';
import { Code, StatusError } from '@switchyard/core';
import { encodeUtf8, holdProcess, messageOf, printable, warn } from '@switchyard/core/internal';
import { announceable } from './addresses.js';
import { Cluster, pause, REQUEST_TIMEOUT_MS, type Session } from './cluster.js';
import { KV, Lease } from './generated/etcd.js';
import { parseLocation } from './location.js';
import { type AnnounceOptions, checkAnnounceOptions } from './options.js';
import { machineId, Prover, type Route } from './proofs.js';
import { writeRecord } from './record.js';

const DEFAULT_TTL_MS = 10_000;
const RENEWALS_PER_TTL = 3;
const MIN_RENEWAL_TIMEOUT_MS = 1000;
/** Whatever the lease, a record that etcd has lost is missed within this time. */
const MAX_RENEWAL_INTERVAL_MS = 10_000;

/** A server's record in etcd. It does not keep the process alive. `await using` closes it. */
export interface Registration extends AsyncDisposable {
  /** The service's name, a slash and a random id. */
  readonly key: string;
  /** Removes the record. If etcd is away that is a process warning, and the record goes when its lease ends. */
  close(): Promise<void>;
}

/**
 * Lists a server under a service in etcd, for as long as it lives. Resolves once the record is written, and rejects
 * if no member of etcd would take it. From then on it rides out etcd's failures.
 *
 * @example
 * const registration = await announce('etcd://127.0.0.1:2379/orders', ['shm:orders', 'tcp:10.0.0.5:50051']);
 */
export async function announce(
  target: string,
  addresses: readonly string[],
  options: AnnounceOptions = {},
): Promise<Registration> {
  const { members, prefix } = parseLocation(target);
  const { ttlMs = DEFAULT_TTL_MS, weight, attributes, ...etcd } = checkAnnounceOptions(options);
  if (!Array.isArray(addresses) || addresses.length === 0) {
    throw new TypeError('announce takes a list of one or more addresses, such as [listener.address]');
  }
  const dialable = new Set(addresses.map((address) => announceable(address, etcd.registry)));
  const prover = new Prover();
  const processHold = holdProcess();
  try {
    const routes: Route[] = [];
    for (const address of dialable) routes.push(await prover.routeTo(address, etcd.registry));
    const machine = routes.some(({ proof }) => proof !== undefined) ? machineId() : undefined;
    const value = writeRecord({ routes, machine, attributes: { ...attributes, ...(weight && { weight }) } });
    const record = new LeasedRecord(new Cluster(members, etcd), prefix + randomUUID(), value, ttlMs);
    await record.start();
    let closed: Promise<void> | undefined;
    const close = (): Promise<void> => {
      closed ??= record.remove().finally(() => prover.close());
      return closed;
    };
    return { key: record.key, close, [Symbol.asyncDispose]: close };
  } catch (error) {
    prover.close();
    throw error;
  } finally {
    processHold.cancel();
  }
}

/** Keeps one key in etcd, on a lease. */
class LeasedRecord {
  readonly key: string;

  readonly #cluster: Cluster;
  readonly #value: string;
  readonly #ttlMs: number;
  readonly #stop = new AbortController();
  #leaseId: bigint | undefined;
  #isWritten = false;
  #mayRead = true;
  #renewing: Promise<void> | undefined;

  constructor(cluster: Cluster, key: string, value: string, ttlMs: number) {
    this.#cluster = cluster;
    this.key = key;
    this.#value = value;
    this.#ttlMs = ttlMs;
  }

  async start(): Promise<void> {
    await this.#cluster.ask((session) => this.#keep(session));
    this.#renewing = this.#renewUntilStopped();
  }

  async remove(): Promise<void> {
    const processHold = holdProcess();
    this.#stop.abort();
    await this.#renewing;
    try {
      await this.#cluster.ask((session) => this.#revoke(session));
    } catch (error) {
      warn(printable(`${this.key} stays in etcd until its lease ends: ${messageOf(error)}`));
    }
    this.#cluster.disconnect();
    processHold.cancel();
  }

  async #renewUntilStopped(): Promise<void> {
    const { signal } = this.#stop;
    const intervalMs = Math.min(this.#ttlMs / RENEWALS_PER_TTL, MAX_RENEWAL_INTERVAL_MS);
    // A member that hangs must leave time to try another before the lease ends.
    const timeoutMs = Math.min(Math.max(intervalMs, MIN_RENEWAL_TIMEOUT_MS), REQUEST_TIMEOUT_MS);
    const backoff = new Backoff({ initialMs: 100, maxMs: Math.min(intervalMs, REQUEST_TIMEOUT_MS) });
    let isFailing = false;
    while (!signal.aborted) {
      await pause(isFailing ? backoff.next() : intervalMs, signal);
      try {
        await this.#cluster.ask((session) => this.#keep(session), signal, timeoutMs);
        isFailing = false;
        backoff.reset();
      } catch (error) {
        if (!isFailing && !signal.aborted) warn(printable(`Still trying to renew ${this.key}: ${messageOf(error)}`));
        isFailing = true;
      }
    }
  }

  /** A write that is tried again keeps its lease: a late first try must not move the key to one that nobody renews. */
  async #keep(session: Session): Promise<void> {
    const { channel, options } = session;
    if (this.#leaseId === undefined || !(await renew(session, this.#leaseId))) {
      const ttlSeconds = BigInt(Math.floor(this.#ttlMs / 1000));
      this.#isWritten = false;
      this.#leaseId = (await createClient(Lease, channel).leaseGrant({ ttlSeconds }, options)).id;
    }
    if (this.#isWritten && !(await this.#isDeleted(session))) return;
    const request = { key: encodeUtf8(this.key), value: encodeUtf8(this.#value), lease: this.#leaseId };
    await createClient(KV, channel).put(request, options);
    this.#isWritten = true;
  }

  /** A lease outlives the deletion of its key. A login that may only write cannot find that out. */
  async #isDeleted({ channel, options }: Session): Promise<boolean> {
    if (!this.#mayRead) return false;
    try {
      return (await createClient(KV, channel).range({ key: encodeUtf8(this.key) }, options)).kvs.length === 0;
    } catch (error) {
      if (!(error instanceof StatusError && error.code === Code.PERMISSION_DENIED)) throw error;
      this.#mayRead = false;
      return false;
    }
  }

  /** The key goes with its lease. */
  async #revoke({ channel, options }: Session): Promise<void> {
    try {
      await createClient(Lease, channel).leaseRevoke({ id: this.#leaseId }, options);
    } catch (error) {
      if (!(error instanceof StatusError && error.code === Code.NOT_FOUND)) throw error;
    }
  }
}

/** Returns false if the lease is gone. */
async function renew({ channel, options }: Session, id: bigint): Promise<boolean> {
  let isAlive = false;
  for await (const { ttlSeconds } of createClient(Lease, channel).leaseKeepAlive([{ id }], options)) {
    isAlive = ttlSeconds > 0;
  }
  return isAlive;
}
