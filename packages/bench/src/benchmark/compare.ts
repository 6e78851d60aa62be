import { type Pairing, pair } from './pairing.js';
import type { Load, Tally, Usage } from './peers/setup.js';
import type { Comparison } from './plan.js';

export interface Timing {
  readonly warmUpMs: number;
  readonly roundMs: number;
  readonly rounds: number;
}

/** Medians over the rounds. A call is a message, on streams. */
export interface Figures {
  readonly subject: string;
  readonly load: Load;
  readonly perSecond: number;
  /** Half the distance from the slowest round to the fastest, as a share of the median. */
  readonly spread: number;
  readonly p50Micros: number;
  readonly p99Micros: number;
  /** Of the client and the server together. */
  readonly cpuMicrosPerCall: number;
  /** Of the process that had the most resident memory. */
  readonly peakBytes: number;
}

export interface Outcome extends Pick<Comparison, 'group' | 'name' | 'description'> {
  readonly figures: readonly Figures[];
}

interface Round extends Tally, Usage {}

export async function compare(
  comparison: Comparison,
  timing: Timing,
  progress: (step: string) => void,
): Promise<Outcome> {
  const { group, name, description, entries, stretch = 1 } = comparison;
  progress('starting');
  const running = await Promise.all(
    entries.map(async (entry) => ({ ...entry, pairing: await pair(entry.subject), rounds: [] as Round[] })),
  );
  for (const { subject, pairing, load } of running) {
    progress(`warming up ${subject.name}`);
    // The second half is there so that the code is optimised for the checks that the rounds make.
    for (const thorough of [true, false]) await runRound(pairing, load, (timing.warmUpMs * stretch) / 2, thorough);
  }
  for (let round = 1; round <= timing.rounds; round++) {
    progress(`round ${round} of ${timing.rounds}`);
    for (const { pairing, load, rounds } of running)
      rounds.push(await runRound(pairing, load, timing.roundMs * stretch));
  }
  await Promise.all(running.map(({ pairing }) => pairing.stop()));
  const figures = running.map(({ subject, load, rounds }) => ({ subject: subject.name, load, ...summarise(rounds) }));
  return { group, name, description, figures };
}

async function runRound(pairing: Pairing, load: Load, ms: number, thorough = false): Promise<Round> {
  const cpuOf = (usages: Usage[]): number => usages.reduce((sum, { cpuMicros }) => sum + cpuMicros, 0);
  const before = await pairing.askAll<Usage>({ do: 'usage' });
  const tally = await pairing.client.ask<Tally>({ do: 'run', load, ms, thorough });
  const after = await pairing.askAll<Usage>({ do: 'usage' });
  return {
    ...tally,
    cpuMicros: cpuOf(after) - cpuOf(before),
    peakBytes: Math.max(...after.map((each) => each.peakBytes)),
  };
}

function summarise(rounds: Round[]): Omit<Figures, 'subject' | 'load'> {
  const rates = rounds.map(({ count, ms }) => (1000 * count) / ms);
  return {
    perSecond: median(rates),
    spread: (Math.max(...rates) - Math.min(...rates)) / 2 / median(rates),
    p50Micros: median(rounds.map((round) => round.p50Micros)),
    p99Micros: median(rounds.map((round) => round.p99Micros)),
    cpuMicrosPerCall: median(rounds.map((round) => round.cpuMicros / round.count)),
    peakBytes: Math.max(...rounds.map((round) => round.peakBytes)),
  };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}
