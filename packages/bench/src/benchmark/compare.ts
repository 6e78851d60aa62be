import { type Pairing, pair } from './pairing.js';
import type { Load, Tally, Usage } from './peers/setup.js';
import { type Comparison, PARALLEL, type Subject } from './plan.js';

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
  /** Of the process that had the most resident memory, up to the end of this load. */
  readonly peakBytes: number;
}

export interface Outcome extends Pick<Comparison, 'name' | 'description'> {
  readonly figures: readonly Figures[];
}

interface Round extends Tally, Usage {}

/** Optimising a whole library takes thousands of calls, which a slow one cannot make in a load's own warm-up. */
const FIRST_WARM_UP = { calls: 15_000, maxMs: 3500, stepMs: 250 };

/** Runs comparisons in order. A subject keeps its processes, and what they have learnt, until its last. */
export async function* compareAll(
  comparisons: readonly Comparison[],
  timing: Timing,
  progress: (index: number, step: string) => void,
): AsyncIterable<Outcome> {
  const pairings = new Map<Subject, Pairing>();
  for (const [index, comparison] of comparisons.entries()) {
    progress(index, 'starting');
    for (const { subject } of comparison.entries) {
      if (!pairings.has(subject)) pairings.set(subject, await pairWarm(subject));
    }
    yield await compare(comparison, pairings, timing, (step) => progress(index, step));
    const needed = comparisons.slice(index + 1).flatMap(({ entries }) => entries.map(({ subject }) => subject));
    for (const [subject, pairing] of pairings) {
      if (!needed.includes(subject) && pairings.delete(subject)) await pairing.stop();
    }
  }
}

async function pairWarm(subject: Subject): Promise<Pairing> {
  const pairing = await pair(subject);
  const { calls, maxMs, stepMs } = FIRST_WARM_UP;
  for (let made = 0, ms = 0; made < calls && ms < maxMs && subject.roundTripMs === undefined; ms += stepMs) {
    made += (await runRound(pairing, PARALLEL, stepMs, true)).count;
  }
  return pairing;
}

async function compare(
  { name, description, entries, stretch = 1, isSustained }: Comparison,
  pairings: ReadonlyMap<Subject, Pairing>,
  timing: Timing,
  progress: (step: string) => void,
): Promise<Outcome> {
  const running = entries.map((entry) => ({
    ...entry,
    pairing: pairings.get(entry.subject) as Pairing,
    rounds: [] as Round[],
  }));
  for (const { subject, pairing, load } of running) {
    progress(`warming up ${subject.name}`);
    const halfMs = (timing.warmUpMs * (isSustained ? 1 : stretch)) / 2;
    // The second half is there so that the code is optimised for the checks that the rounds make.
    for (const thorough of [true, false]) await runRound(pairing, load, halfMs, thorough);
  }
  const roundCount = isSustained ? Math.min(timing.rounds, 3) : timing.rounds;
  for (let round = 1; round <= roundCount; round++) {
    progress(`round ${round} of ${roundCount}`);
    for (const { pairing, load, rounds } of running) {
      if (isSustained) await runRound(pairing, load, timing.roundMs * stretch);
      rounds.push(await runRound(pairing, load, timing.roundMs * stretch));
    }
  }
  const figures = running.map(({ subject, load, rounds }) => ({ subject: subject.name, load, ...summarise(rounds) }));
  return { name, description, figures };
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
