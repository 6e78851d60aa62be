/** The receiver holds every part of a message until its last, so only this many large ones are sent at once. */
const LANE_COUNT = 4;
/** A message of this size needs a lane to be sent in parts. */
export const LANE_BYTES = 256 * 1024;

/** The right to send a large message in parts, handed out in order. */
export class Lanes<Sender> {
  /** Not a `Set`, whose discarded tables keep every later sender, and its messages, alive through minor collections. */
  readonly #holders: Sender[] = [];
  readonly #waiting = new Set<Sender>();
  readonly #onTurn: (sender: Sender) => void;

  /** `onTurn` is told of a sender that had to wait and now has a lane. */
  constructor(onTurn: (sender: Sender) => void) {
    this.#onTurn = onTurn;
  }

  /** Returns whether the sender has a lane. Asking again is harmless. */
  enter(sender: Sender): boolean {
    if (this.#holders.includes(sender)) return true;
    const hasRoom = this.#holders.length < LANE_COUNT;
    if (hasRoom) this.#holders.push(sender);
    else this.#waiting.add(sender);
    return hasRoom;
  }

  leave(sender: Sender): void {
    if (this.#holders.length === 0 || this.#waiting.delete(sender) || !this.#holders.includes(sender)) return;
    this.#holders.splice(this.#holders.indexOf(sender), 1);
    const [next] = this.#waiting;
    if (next === undefined) return;
    this.#waiting.delete(next);
    this.#holders.push(next);
    this.#onTurn(next);
  }
}
