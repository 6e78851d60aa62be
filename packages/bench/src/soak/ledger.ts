import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';

/** What can be said of a call. `failed` is a failure that the call's plan or a kill explains; `lost`, any other. */
const FACTS = ['ran', 'succeeded', 'failed', 'lost'] as const;
export type Fact = (typeof FACTS)[number];

/** Appends facts to a file that all the processes share, so that none of them grows with the number of calls. */
export class Ledger {
  readonly #file: number;
  readonly #batch: Uint32Array;
  #length = 0;

  /** A process that may be killed needs a batch size of 1. */
  constructor(path: string, batchSize: number) {
    this.#file = openSync(path, 'a');
    this.#batch = new Uint32Array(batchSize);
  }

  record(id: number, fact: Fact): void {
    this.#batch[this.#length++] = id * FACTS.length + FACTS.indexOf(fact);
    if (this.#length === this.#batch.length) this.#flush();
  }

  close(): void {
    this.#flush();
    closeSync(this.#file);
  }

  #flush(): void {
    writeSync(this.#file, this.#batch.subarray(0, this.#length));
    this.#length = 0;
  }
}

export interface Account {
  readonly calls: number;
  succeeded: number;
  failed: number;
  /** Failed without a cause, or succeeded though no handler ran. */
  lost: number;
  /** Ran, or ended, more than once. */
  duplicated: number;
  /** Never ended. */
  stuck: number;
}

/** Puts each of the calls from 1 to `calls` in exactly one column. */
export function reconcile(path: string, calls: number): Account {
  const bytes = readFileSync(path);
  const counts = new Uint8ClampedArray((calls + 1) * FACTS.length);
  const countAt = (index: number): number => counts[index] ?? 0;
  for (const entry of new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)) {
    if (entry >= counts.length) throw new Error('The ledger has a call that nobody made');
    counts[entry] = countAt(entry) + 1;
  }
  const account: Account = { calls, succeeded: 0, failed: 0, lost: 0, duplicated: 0, stuck: 0 };
  for (let at = FACTS.length; at < counts.length; at += FACTS.length) {
    const [ran, succeeded, failed, lost] = [countAt(at), countAt(at + 1), countAt(at + 2), countAt(at + 3)];
    const endings = succeeded + failed + lost;
    if (ran > 1 || endings > 1) account.duplicated++;
    else if (endings === 0) account.stuck++;
    else if (lost > 0 || succeeded > ran) account.lost++;
    else if (succeeded > 0) account.succeeded++;
    else account.failed++;
  }
  return account;
}
