import { affordsConnection } from '../memory/process-memory.js';
import { PeerTimeout } from '../util/peer-timeout.js';

const TIMEOUT_MS = 20_000;

/** Closes a link. There is a `problem` to report unless the listener is closing. */
type Drop = (problem?: string) => void;

/** The links of one listener that have yet to become connections, limited in number and in time. */
export class PendingHandshakes {
  readonly #pending = new Set<Drop>();

  /** Returns the function that says that the handshake is over, which is harmless after `drop`. */
  begin(drop: Drop): () => void {
    // The oldest gives way, so that silent links cannot keep out one that would finish at once.
    if (!affordsConnection(this.#pending.size)) {
      this.#pending.values().next().value?.('too many handshakes are unfinished, and this was the oldest');
    }
    const finish = (): void => {
      timeout.cancel();
      this.#pending.delete(giveUp);
    };
    const giveUp: Drop = (problem) => {
      finish();
      drop(problem);
    };
    const timeout = new PeerTimeout(TIMEOUT_MS, () => giveUp(`no handshake within ${TIMEOUT_MS} ms`));
    this.#pending.add(giveUp);
    return finish;
  }

  dropAll(): void {
    for (const drop of this.#pending) drop();
  }
}
