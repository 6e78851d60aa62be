import {
  type Call,
  createClient,
  type Endpoint,
  type Resolver,
  type ResolverListener,
  type ResolverTarget,
  type ResolverWatch,
} from '@switchyard/client';
import { Backoff } from '@switchyard/client/internal';
import { encodeUtf8, messageOf, nextTurn, printable, Timer, warn } from '@switchyard/core/internal';
import { Cluster, pause, REQUEST_TIMEOUT_MS, type Session } from './cluster.js';
import { Directory } from './directory.js';
import {
  KV,
  type RangeResponse,
  type ResponseHeader,
  Watch,
  type WatchRequestInit,
  type WatchResponse,
} from './generated/etcd.js';
import { type Location, locationOf } from './location.js';
import { checkEtcdOptions, type EtcdOptions } from './options.js';

/** How long servers have to announce themselves again to an etcd that has lost its data. */
const AMNESIA_GRACE_MS = 15_000;

/**
 * The resolver for `etcd://host:port/service`. Of each server's addresses it gives the channel those that lead to that
 * server from here, the fastest first.
 *
 * @example
 * createChannel('etcd://127.0.0.1:2379/orders', { resolvers: [etcdResolver()], balancer: 'round_robin' });
 */
export function etcdResolver(options: EtcdOptions = {}): Resolver {
  const checked = checkEtcdOptions(options);
  // A channel has one target object for life, so its last answer outlasts an idle spell.
  const knowledge = new WeakMap<ResolverTarget, Knowledge>();
  return {
    scheme: 'etcd',
    validate: (target) => void locationOf(target),
    watch(target, listener) {
      const location = locationOf(target);
      const known = knowledge.get(target) ?? { directory: new Directory(location.prefix), header: undefined };
      knowledge.set(target, known);
      return new ServiceWatch(location, checked, known, listener);
    },
  };
}

interface Knowledge {
  readonly directory: Directory;
  /** That of etcd's last reply. Absent until the first. */
  header: ResponseHeader | null | undefined;
}

/** Reads a service's records and watches on from that revision. Whatever ends the watch, it reads them all again. */
class ServiceWatch implements ResolverWatch {
  readonly #prefix: string;
  readonly #cluster: Cluster;
  readonly #known: Knowledge;
  readonly #listener: ResolverListener;
  readonly #stop = new AbortController();
  /** The keys that etcd has forgotten, and that count until the timer fires. */
  readonly #forgotten = new Set<string>();
  #graceTimer: Timer | undefined;
  #published: readonly Endpoint[] | undefined;
  #publishing: 'done' | 'due' | 'running' = 'done';

  constructor({ members, prefix }: Location, options: EtcdOptions, known: Knowledge, listener: ResolverListener) {
    this.#prefix = prefix;
    this.#cluster = new Cluster(members, options);
    this.#known = known;
    this.#listener = listener;
    known.directory.doubtNeighbours();
    void this.#followUntilClosed();
  }

  refresh(): void {
    if (this.#published === undefined) return;
    this.#known.directory.doubtNeighbours();
    this.#publishSoon();
  }

  close(): void {
    this.#stop.abort();
    this.#graceTimer?.cancel();
    this.#cluster.disconnect();
  }

  async #followUntilClosed(): Promise<void> {
    const { signal } = this.#stop;
    const backoff = new Backoff({ initialMs: 100, maxMs: REQUEST_TIMEOUT_MS });
    let isFailing = false;
    while (!signal.aborted) {
      try {
        const call = await this.#cluster.ask((session) => this.#readAndWatch(session), signal);
        const startedAt = performance.now();
        isFailing = false;
        // A watch that breaks is no news yet: the next member is asked, and only its failure counts.
        await this.#takeChanges(call).catch(() => {});
        this.#cluster.moveOn();
        if (performance.now() - startedAt > REQUEST_TIMEOUT_MS) backoff.reset();
      } catch (error) {
        if (signal.aborted) return;
        this.#onFailure(error, !isFailing);
        isFailing = true;
      }
      await pause(backoff.next(), signal);
    }
  }

  #onFailure(error: unknown, isNews: boolean): void {
    if (this.#known.header === undefined) {
      this.#listener.onError(error);
    } else if (isNews) {
      warn(printable(`Keeping the last known servers under ${this.#prefix}: ${messageOf(error)}`));
      this.#publishSoon();
    }
  }

  async #readAndWatch({ channel, options }: Session): Promise<Call<WatchRequestInit, WatchResponse>> {
    // The character after "/" is "0".
    const range = { key: encodeUtf8(this.#prefix), rangeEnd: encodeUtf8(`${this.#prefix.slice(0, -1)}0`) };
    const snapshot = await createClient(KV, channel).range(range, options);
    this.#takeSnapshot(snapshot);
    // With this header, a member that is cut off from the others ends the watch and does not just fall silent.
    const metadata = { ...options.metadata, hasleader: 'true' };
    const call = channel.openCall(Watch.methods.watch, { signal: options.signal, metadata });
    const step = { timeoutMs: options.timeoutMs };
    await call.write({ createRequest: { ...range, startRevision: (snapshot.header?.revision ?? 0n) + 1n } }, step);
    const created = await call.read(step);
    if (created?.canceled !== false) throw new Error(`it refused the watch: ${created?.cancelReason}`);
    return call;
  }

  #takeSnapshot({ header, kvs }: RangeResponse): void {
    const { directory, header: last } = this.#known;
    const hasLostData = last && header && (header.clusterId !== last.clusterId || header.revision < last.revision);
    const missing = new Set(directory.keys);
    for (const { key, value } of kvs) {
      this.#put(textOf(key), value);
      missing.delete(textOf(key));
    }
    for (const key of missing) {
      if (hasLostData) this.#forgotten.add(key);
      else if (!this.#forgotten.has(key)) directory.delete(key);
    }
    if (hasLostData) {
      this.#graceTimer?.cancel();
      this.#graceTimer = new Timer(AMNESIA_GRACE_MS, () => this.#endGrace());
    }
    this.#known.header = header ?? null;
    this.#publishSoon();
  }

  /** Returns if etcd cancels the watch, as it does when the revisions that the watch needs have been compacted. */
  async #takeChanges(call: AsyncIterable<WatchResponse>): Promise<void> {
    for await (const { header, canceled, events } of call) {
      if (canceled) return;
      for (const { type, kv } of events) {
        if (!kv) continue;
        if (type === 'DELETE') this.#known.directory.delete(textOf(kv.key));
        else this.#put(textOf(kv.key), kv.value);
      }
      this.#known.header = header ?? null;
      this.#publishSoon();
    }
  }

  #put(key: string, value: Uint8Array): void {
    this.#forgotten.delete(key);
    this.#known.directory.put(key, value);
  }

  #endGrace(): void {
    for (const key of this.#forgotten) this.#known.directory.delete(key);
    this.#forgotten.clear();
    this.#publishSoon();
  }

  /** Changes that come together make one answer. */
  #publishSoon(): void {
    if (this.#publishing === 'done') nextTurn(() => this.#publish().catch((error) => this.#listener.onError(error)));
    this.#publishing = 'due';
  }

  async #publish(): Promise<void> {
    try {
      while (this.#publishing === 'due' && !this.#stop.signal.aborted) {
        this.#publishing = 'running';
        const endpoints = await this.#known.directory.endpoints();
        const last = this.#published;
        if (endpoints.length === last?.length && endpoints.every((endpoint, i) => endpoint === last[i])) continue;
        this.#published = endpoints;
        if (!this.#stop.signal.aborted) this.#listener.onResolved({ endpoints });
      }
    } finally {
      this.#publishing = 'done';
    }
  }
}

function textOf(key: Uint8Array): string {
  return Buffer.from(key).toString();
}
