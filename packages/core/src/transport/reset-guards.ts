import { type RateLimit, TokenBucket } from '../util/token-bucket.js';

/** Only peers that have reset a call are remembered, and the earliest is forgotten first. */
const MAX_PEERS = 10_000;
/** A connection earns this part of the limit for itself, so that a flood does not cut off the others behind its address. */
const OWN_PART = 1 / 50;

/** Says whether a connection may reset one more call. */
export type ResetGuard = (now: number) => boolean;

/** One listener's limit on resets. It holds for each peer across its connections, so reconnecting gains nothing. */
export class ResetGuards {
  readonly #limit: RateLimit;
  readonly #ownLimit: RateLimit;
  readonly #byHost = new Map<string, TokenBucket>();

  constructor(limit: RateLimit) {
    this.#limit = limit;
    this.#ownLimit = { burst: limit.burst * OWN_PART, perSecond: limit.perSecond * OWN_PART };
  }

  /** A Duplex that has no address, such as a Unix socket's, is a peer of its own. */
  forConnection(host: string | undefined, openedAt: number): ResetGuard {
    const limit = this.#limit;
    if (host === undefined) {
      const bucket = new TokenBucket(limit, openedAt);
      return (now) => bucket.take(1, now);
    }
    const own = new TokenBucket(this.#ownLimit, openedAt, 0);
    return (now) => this.#bucketOf(host, now).take(1, now) || own.take(1, now);
  }

  #bucketOf(host: string, now: number): TokenBucket {
    let bucket = this.#byHost.get(host);
    if (bucket === undefined) {
      bucket = new TokenBucket(this.#limit, now);
      if (this.#byHost.size === MAX_PEERS) this.#byHost.delete(this.#byHost.keys().next().value as string);
      this.#byHost.set(host, bucket);
    }
    return bucket;
  }
}
