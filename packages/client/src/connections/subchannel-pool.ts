import type { Status } from '@switchyard/core';
import type { ObserverHub } from '@switchyard/core/runtime';
import type { ChannelSettings } from '../settings.js';
import type { Link, LinkHost } from './link.js';
import { Subchannel, type SubchannelWatcher } from './subchannel.js';

/** A channel's subchannels, one for each address in use, so that a connection outlives resolutions and balancers. */
export class SubchannelPool implements LinkHost {
  readonly settings: ChannelSettings;
  readonly hub: ObserverHub;
  keepaliveFactor = 1;

  readonly #subchannels = new Map<string, Subchannel>();
  /** Every connection that has not terminated, including those that are draining. */
  readonly #links = new Set<Link>();
  #onEmpty: (() => void) | undefined;

  constructor(settings: ChannelSettings, hub: ObserverHub) {
    this.settings = settings;
    this.hub = hub;
  }

  acquire(address: string, authority: string | undefined, watcher: SubchannelWatcher): Subchannel {
    const key = keyOf({ address, authority });
    const subchannel = this.#subchannels.get(key) ?? new Subchannel(this, address, authority);
    this.#subchannels.set(key, subchannel);
    subchannel.watchers.add(watcher);
    return subchannel;
  }

  release(subchannel: Subchannel, watcher: SubchannelWatcher): void {
    if (!subchannel.watchers.delete(watcher) || subchannel.watchers.size > 0) return;
    this.#subchannels.delete(keyOf(subchannel));
    subchannel.close();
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
}

function keyOf({ address, authority }: Pick<Subchannel, 'address' | 'authority'>): string {
  return `${authority ?? ''} ${address}`;
}
