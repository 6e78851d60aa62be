import { LazySet, Timer } from '@switchyard/core/internal';
import { parseAddress } from '@switchyard/registry';
import { HOST_PORT_TYPE } from '@switchyard/registry/internal';
import type { Link } from '../connections/link.js';
import type { ActiveState, Subchannel } from '../connections/subchannel.js';
import { withJsonNames } from '../util/proto-json.js';
import { shuffled } from '../util/random.js';
import { type PickedLink, type PickResult, type Plan, type Policy, type PolicyHost, WAIT } from './policy.js';
import type { PolicyEntry } from './policy-table.js';

/** Between types the order is a real preference, and a transport's first use may include loading it. */
const HEAD_START_OVER_OTHER_TYPE_MS = 2000;

interface PickFirstConfig {
  readonly shuffle: boolean;
}

export const pickFirstEntry: PolicyEntry = {
  name: 'pick_first',
  configure(config) {
    const shuffle = withJsonNames(config).shuffleAddressList ?? false;
    if (typeof shuffle !== 'boolean') throw new TypeError('shuffleAddressList must be true or false');
    return { Policy: PickFirst, config: { shuffle } };
  },
};

/** Keeps one connection, to the first of its addresses that answers (gRFC A61 and A62). */
export class PickFirst implements Policy<PickFirstConfig> {
  state: ActiveState = 'CONNECTING';

  readonly #host: PolicyHost;
  #picked: PickedLink | undefined;
  #addresses: readonly string[] = [];
  #authority: string | undefined;
  /** All the addresses while connecting, and then only the chosen one. */
  #subchannels: readonly Subchannel[] = [];
  /** The subchannels that have yet to fail in the first pass over the list. */
  readonly #untried = new LazySet<Subchannel>();
  #nextIndex = 0;
  #timer: Timer | undefined;
  #failuresSinceRefresh = 0;

  constructor(host: PolicyHost) {
    this.#host = host;
  }

  /** Present while the state is READY. */
  get link(): Link | undefined {
    return this.#picked?.link;
  }

  get failures(): string[] {
    return this.#subchannels
      .filter(({ hasFailed }) => hasFailed)
      .map(({ address, failure }) => `${address} (${failure})`);
  }

  update({ endpoints, authority, config }: Plan<PickFirstConfig>): void {
    const ordered = config.shuffle ? shuffled(endpoints) : endpoints;
    this.#addresses = alternateFamilies([...new Set(ordered.flatMap(({ addresses }) => addresses))]);
    this.#authority = authority;
    if (this.state !== 'IDLE') this.#startPass();
    else this.#hold(this.#subchannels.filter(({ address }) => this.#addresses.includes(address)));
  }

  connect(): void {
    if (this.state === 'IDLE') this.#startPass();
  }

  close(): void {
    this.#picked = undefined;
    this.#hold([]);
  }

  get #haveAllFailed(): boolean {
    return this.#subchannels.every(({ hasFailed }) => hasFailed);
  }

  readonly #picker = (): PickResult => this.#picked ?? (this.state === 'TRANSIENT_FAILURE' ? this.#failure() : WAIT);

  #failure(): PickResult {
    return { kind: 'fail', failures: () => this.failures };
  }

  #publish(): void {
    this.#host.publish(this.state, this.#picker);
  }

  #startPass(): void {
    const { pool } = this.#host;
    const candidates = this.#addresses.map((address) => pool.acquire(address, this.#authority, this.#onSubchannel));
    // Nothing has tried the candidates while another address served, so their failures are old news.
    if (this.state === 'IDLE') for (const subchannel of candidates) subchannel.forgive();
    const chosen = candidates.find(({ link }) => link !== undefined && link === this.link);
    const ready = chosen ?? candidates.find(({ state }) => state === 'READY');
    // A list that has failed is not failed over again, or a resolver that always answers at once would spin.
    const isRepeat = this.state === 'TRANSIENT_FAILURE' && candidates.every((c) => this.#subchannels.includes(c));
    this.#hold(candidates);
    if (ready !== undefined) {
      this.#choose(ready);
      return;
    }
    this.#picked = undefined;
    if (isRepeat) {
      for (const subchannel of candidates) subchannel.connect();
      return;
    }
    for (const subchannel of candidates) this.#untried.add(subchannel);
    this.#nextIndex = 0;
    // A failure stands until there is a connection: were the state CONNECTING again, fail-fast calls would wait.
    if (this.state !== 'TRANSIENT_FAILURE') this.state = this.#haveAllFailed ? 'TRANSIENT_FAILURE' : 'CONNECTING';
    this.#tryNext();
    this.#publish();
  }

  #tryNext(): void {
    this.#timer?.cancel();
    while (this.#nextIndex < this.#subchannels.length) {
      const subchannel = this.#subchannels[this.#nextIndex++] as Subchannel;
      if (subchannel.state === 'TRANSIENT_FAILURE') this.#untried.delete(subchannel);
      if (!this.#untried.has(subchannel)) continue;
      subchannel.connect();
      const next = this.#subchannels[this.#nextIndex];
      if (next === undefined) return;
      const isSameType = typeOf(next.address) === typeOf(subchannel.address);
      const headStartMs = isSameType ? this.#host.pool.settings.happyEyeballsDelayMs : HEAD_START_OVER_OTHER_TYPE_MS;
      // Counted from the start of the dial, so that a resolver's repeated answers do not prolong the head start.
      const leftMs = headStartMs - subchannel.connectingForMs;
      if (leftMs <= 0) continue;
      this.#timer = new Timer(leftMs, () => {
        this.#tryNext();
        this.#publish();
      });
      return;
    }
    if (this.#untried.size > 0) return;
    this.state = 'TRANSIENT_FAILURE';
    this.#failuresSinceRefresh = 0;
    this.#host.refresh(false);
    for (const subchannel of this.#subchannels) subchannel.connect();
  }

  readonly #onSubchannel = (subchannel: Subchannel): void => {
    if (this.state === 'IDLE') return;
    if (subchannel.state === 'READY') {
      this.#choose(subchannel);
      return;
    }
    if (this.state === 'READY') {
      const hasWorked = this.link?.usage.seemsWasted === false;
      this.#picked = undefined;
      this.state = 'IDLE';
      this.#host.refresh(hasWorked);
    } else if (subchannel.state === 'TRANSIENT_FAILURE') {
      this.#onFailure(subchannel);
    } else if (!this.#untried.has(subchannel)) {
      subchannel.connect();
    }
    this.#publish();
  };

  #onFailure(subchannel: Subchannel): void {
    if (this.#haveAllFailed) this.state = 'TRANSIENT_FAILURE';
    if (this.#untried.size > 0) {
      this.#untried.delete(subchannel);
      if (subchannel === this.#subchannels[this.#nextIndex - 1] || this.#untried.size === 0) this.#tryNext();
    } else if (++this.#failuresSinceRefresh >= this.#subchannels.length) {
      this.#failuresSinceRefresh = 0;
      this.#host.refresh(false);
    }
  }

  #choose(subchannel: Subchannel): void {
    const rivals = this.#subchannels;
    this.#hold([subchannel]);
    for (const rival of rivals) rival.abandonIfUnused('another address answered sooner');
    this.#picked = { kind: 'link', link: subchannel.link as Link };
    this.state = 'READY';
    this.#publish();
  }

  /** Ends any pass, and lets go of the subchannels that are not in `kept`. */
  #hold(kept: readonly Subchannel[]): void {
    const keep = new Set(kept);
    const dropped = this.#subchannels.filter((subchannel) => !keep.has(subchannel));
    this.#subchannels = kept;
    this.#timer?.cancel();
    this.#untried.clear();
    for (const subchannel of dropped) this.#host.pool.release(subchannel, this.#onSubchannel);
  }
}

function typeOf(address: string): string | undefined {
  return parseAddress(address)?.type;
}

/** Lets IPv6 and IPv4 take turns, beginning with whichever is first. Other addresses keep their places. */
function alternateFamilies(addresses: readonly string[]): string[] {
  const isHostPort = (address: string): boolean => typeOf(address) === HOST_PORT_TYPE;
  const hostPorts = addresses.filter(isHostPort);
  const inFirstFamily = (address: string): boolean => address.includes('[') === hostPorts[0]?.includes('[');
  const first = hostPorts.filter(inFirstFamily);
  const second = hostPorts.filter((address) => !inFirstFamily(address));
  const turns = hostPorts.flatMap((_, i) => [...first.slice(i, i + 1), ...second.slice(i, i + 1)]).values();
  return addresses.map((address) => (isHostPort(address) ? (turns.next().value as string) : address));
}
