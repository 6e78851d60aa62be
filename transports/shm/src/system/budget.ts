/** Counts the shared memory of one provider. Addresses cost nothing until they have pages. */
export class MappingBudget {
  /** The rings, and as much of this side's areas as has pages. */
  used = 0;
  /** The whole size of the peers' areas. Their pages are the peers', but a peer can make its reader claim them. */
  exposed = 0;
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  checkRings(size: number): void {
    if (this.used + size <= this.#limit) return;
    throw new Error(
      `mapping ${size} more bytes would pass the limit of ${this.#limit}; close connections or raise maxMappedBytes`,
    );
  }

  /** Areas only add speed, so they must not use up what would let more connections in. */
  canSpare(size: number): boolean {
    return this.used + size <= this.#limit / 2;
  }

  canExpose(size: number): boolean {
    return this.exposed + size <= this.#limit;
  }
}
