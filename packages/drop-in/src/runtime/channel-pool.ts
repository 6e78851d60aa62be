import type { Channel } from '@switchyard/client';
import { Timer } from '@switchyard/core/internal';
import type { ClientTls } from '../client/channel-credentials.js';
import type { ChannelOptions } from '../values/options.js';
import { withScheme } from './addresses.js';
import { openChannel } from './open-channel.js';
import { readerOf } from './settings.js';

/** How long a working connection outlasts its last user, for programs that make a client for every call. */
const LINGER_MS = 10_000;

/** A channel with the count of its users. */
class SharedChannel {
  readonly channel: Channel;
  readonly #lingers: boolean;
  #users = 0;
  #linger: Timer | undefined;

  constructor(channel: Channel, lingers: boolean) {
    this.channel = channel;
    this.#lingers = lingers;
  }

  /** A newcomer must not inherit a failure, and the back-off that goes with it. */
  get isWorthJoining(): boolean {
    return this.channel.state !== 'SHUTDOWN' && this.channel.state !== 'TRANSIENT_FAILURE';
  }

  join(): Lease {
    this.#users++;
    this.#linger?.cancel();
    return { channel: this.channel, release: () => this.#leave() };
  }

  #leave(): void {
    if (--this.#users > 0) return;
    if (!this.#lingers || this.channel.state !== 'READY') void this.channel.shutdown();
    else this.#linger = new Timer(LINGER_MS, () => void this.channel.shutdown(), false, 'real');
  }
}

export interface Lease {
  readonly channel: Channel;
  release(): void;
}

// Held weakly, since many programs never close their clients.
const pool = new Map<string, WeakRef<SharedChannel>>();
const finalizer = new FinalizationRegistry<string>((key) => pool.get(key)?.deref() ?? pool.delete(key));
const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** As in grpc-js, channels that have the same target, TLS credentials and options share their connections. */
export function leaseChannel(target: string, tls: ClientTls | undefined, options: ChannelOptions): Lease {
  const read = readerOf(options);
  if (read('grpc.use_local_subchannel_pool')) return new SharedChannel(openChannel(target, tls, read), false).join();
  const settings = Object.keys(options)
    .sort()
    .map((name) => [name, keyOf(options[name])]);
  const key = JSON.stringify([withScheme(target), keyOf(tls), settings]);
  const known = pool.get(key)?.deref();
  if (known?.isWorthJoining) return known.join();
  const shared = new SharedChannel(openChannel(target, tls, read), true);
  pool.set(key, new WeakRef(shared));
  finalizer.register(shared, key);
  return shared.join();
}

function keyOf(value: unknown): string | number {
  if (Object(value) !== value) return String(value);
  if (!identities.has(value as object)) identities.set(value as object, ++lastIdentity);
  return identities.get(value as object) as number;
}
