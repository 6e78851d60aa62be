import type { Status } from '@switchyard/core';
import type { ObserverHub } from '@switchyard/core/internal';
import { LazySet } from '@switchyard/core/internal';
import type { Link } from './link.js';
import type { ConnectionSettings } from './settings.js';
import { Subchannel, type SubchannelHost, type SubchannelWatcher } from './subchannel.js';

/** Of the addresses that are no longer in use, this many keep their back-off. */
const MAX_UNUSED = 1024;

/** A channel's subchannels, one for each address, so that connections and back-off outlive resolutions and balancers. */
export class SubchannelPool implements SubchannelHost {
  readonly settings: ConnectionSettings;
  readonly hub: ObserverHub;
  readonly hasDemand: () => boolean;
  keepaliveFactor = 1;
  handshakeMs = 0;

  readonly #subchannels = new Map<string, Subchannel>();
  /** The subchannels that nothing watches, oldest first. */
  readonly #unused = new LazySet<Subchannel>();
  /** Every connection that has not terminated, including those that are draining. */
  readonly #links = new Set<Link>();
  #onEmpty: (() => void) | undefined;

  constructor(settings: ConnectionSettings, hub: ObserverHub, hasDemand: () => boolean) {
    this.settings = settings;
    this.hub = hub;
    this.hasDemand = hasDemand;
  }

  get failed(): Subchannel[] {
    return [...this.#subchannels.values()].filter(({ hasFailed }) => hasFailed);
  }

  acquire(address: string, authority: string | undefined, watcher: SubchannelWatcher): Subchannel {
    this.#prune();
    const key = keyOf({ address, authority });
    const subchannel = this.#subchannels.get(key) ?? new Subchannel(this, address, authority);
    this.#subchannels.set(key, subchannel);
    this.#unused.delete(subchannel);
    subchannel.watch(watcher);
    return subchannel;
  }

  release(subchannel: Subchannel, watcher: SubchannelWatcher): void {
    subchannel.unwatch(watcher);
    if (subchannel.isUsed) return;
    if (subchannel.isForgettable) this.#subchannels.delete(keyOf(subchannel));
    else this.#unused.add(subchannel);
  }

  /** A call has begun to wait for a connection. */
  onDemand(): void {
    for (const subchannel of this.#subchannels.values()) subchannel.onDemand();
  }

  /** The channel is going idle, and has released every subchannel. */
  sleep(): void {
    for (const subchannel of this.#unused) subchannel.abandonIfUnused('it had not answered when the channel went idle');
  }

  wake(): void {
    for (const subchannel of this.#unused) subchannel.forgive();
  }

  closeLinks(status: Status): void {
    for (const link of [...this.#links]) link.connection.close(status);
  }

  whenEmpty(onEmpty: () => void): void {
    if (this.#links.size === 0) onEmpty();
    else this.#onEmpty = onEmpty;
  }

  onLinkOpen(link: Link): void {
    this.#links.add(link);
  }

  onLinkClosed(link: Link): void {
    this.#links.delete(link);
    if (this.#links.size === 0) this.#onEmpty?.();
  }

  #prune(): void {
    for (const subchannel of this.#unused) {
      if (this.#unused.size <= MAX_UNUSED && !subchannel.isForgettable) return;
      subchannel.abandonIfUnused('it is no longer listed');
      this.#unused.delete(subchannel);
      this.#subchannels.delete(keyOf(subchannel));
    }
  }
}

function keyOf({ address, authority }: Pick<Subchannel, 'address' | 'authority'>): string {
  return `${authority ?? ''} ${address}`;
}
