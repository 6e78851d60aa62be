import { PeerTimeout, Timer } from '@switchyard/core/internal';
import type { ActiveState, Subchannel } from '../connections/subchannel.js';
import type { SubchannelPool } from '../connections/subchannel-pool.js';

const MAX_PATIENCE_MS = 2000;
const NONE: readonly Subchannel[] = [];

/**
 * Carries calls over a quick rolling restart, in which the servers that went first are back while their back-off runs
 * on. When the last good connection has gone and is not soon replaced, those servers are dialled early, and calls wait a moment.
 */
export class LastResort {
  readonly #pool: SubchannelPool;
  readonly #onGiveUp: () => void;
  /** The addresses that had failed while the channel was still ready. */
  #spares: readonly Subchannel[] = NONE;
  #awaited: readonly Subchannel[] = NONE;
  #timer: Pick<Timer, 'cancel'> | undefined;

  constructor(pool: SubchannelPool, onGiveUp: () => void) {
    this.#pool = pool;
    this.#onGiveUp = onGiveUp;
  }

  /** Whether calls should wait, though every address has failed. */
  get isTrying(): boolean {
    return this.#awaited.length > 0;
  }

  /** Takes the state of the channel's policy, after each change in it. */
  follow(state: ActiveState): void {
    if (state === 'READY') {
      this.close();
      this.#spares = this.#pool.failed;
    } else if (this.#spares.length === 0) {
      this.#awaited = this.#awaited.filter((subchannel) => subchannel.state === 'CONNECTING');
    } else if (state === 'TRANSIENT_FAILURE') {
      this.#dialSpares();
    } else if (state === 'CONNECTING') {
      this.#timer ??= new Timer(this.#patienceMs, () => this.#dialSpares());
    }
  }

  close(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
    this.#awaited = NONE;
  }

  /** Enough for a server that is up to answer, on this channel's network. */
  get #patienceMs(): number {
    const { settings, handshakeMs } = this.#pool;
    return Math.min(Math.max(settings.happyEyeballsDelayMs, 2 * handshakeMs), MAX_PATIENCE_MS);
  }

  #dialSpares(): void {
    const spares = this.#spares.filter(({ isUsed }) => isUsed);
    const patienceMs = this.#patienceMs;
    this.#spares = NONE;
    this.close();
    for (const spare of spares) spare.dialEarly();
    this.#awaited = spares.filter(
      ({ state, connectingForMs }) => state === 'CONNECTING' && connectingForMs < patienceMs,
    );
    if (!this.isTrying) return;
    this.#timer = new PeerTimeout(patienceMs, () => {
      this.close();
      this.#onGiveUp();
    });
  }
}
