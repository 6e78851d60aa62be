import { HEAP_LIMIT_MIB, STUCK_MS } from './crew.js';
import { ALLOWED_RISE, type Gauge, type Trend } from './gauges.js';
import type { Account } from './ledger.js';
import type { Tally } from './load.js';
import type { Leftovers } from './member.js';
import { MIB } from './service.js';

type ByProcess<T> = Readonly<Record<'client' | 'server', T>>;

export interface EpisodeReport {
  readonly name: string;
  readonly outcome: string;
  readonly honestCalls: number;
  /** The server's, measured while the peers were at work. */
  readonly heap: number;
  readonly resident: number;
}

export interface Report {
  /** The part before the hostile episodes. The tally and the account cover both. */
  readonly mixed: { readonly seconds: number; readonly calls: number };
  /** Each has a graceful restart and a kill, on every transport, and the replacement of a channel. */
  readonly upheavals: number;
  readonly tally: Tally;
  readonly account: Account;
  readonly trends: ByProcess<readonly Trend[]>;
  readonly episodes: readonly EpisodeReport[];
  readonly leftovers: ByProcess<Leftovers>;
}

/** The heap limit does not cover buffers, so this does. It is less than the formula in docs/memory.md allows. */
const MAX_RESIDENT_BYTES = 768 * MIB;

const GAUGE_NAMES: Readonly<Record<Gauge, string>> = {
  heap: 'heap',
  resident: 'resident memory',
  descriptors: 'descriptors',
  mappings: 'mappings',
  sharedMappings: 'shared-memory mappings',
};

const count = (value: number): string => Math.round(value).toLocaleString('en-US');
const mebibytes = (bytes: number): string => `${(bytes / MIB).toFixed(1)} MiB`;
const reading = (gauge: Gauge, value: number): string =>
  gauge === 'heap' || gauge === 'resident' ? mebibytes(value) : count(value);

/** Why the run has failed. Empty if it has passed. */
export function faultsOf({ tally, account, trends, episodes, leftovers }: Report): string[] {
  const faults: string[] = [];
  for (const column of ['lost', 'duplicated', 'stuck'] as const) {
    if (account[column] > 0) faults.push(`${count(account[column])} calls were ${column}`);
  }
  faults.push(...tally.losses);
  if (tally.slowestMs > STUCK_MS) faults.push(`a call took ${count(tally.slowestMs)} ms`);
  for (const side of ['client', 'server'] as const) {
    for (const { gauge, early, late } of trends[side].filter(({ verdict }) => verdict === 'rising')) {
      faults.push(`the ${side}'s ${GAUGE_NAMES[gauge]} rose from ${reading(gauge, early)} to ${reading(gauge, late)}`);
    }
    const { handlers, links } = leftovers[side];
    if (handlers !== 0) faults.push(`the ${side} was left with ${handlers} running handlers`);
    if (links !== 0) faults.push(`the ${side} was left with ${links} sockets or shared mappings`);
  }
  for (const { name, resident } of episodes) {
    if (resident > MAX_RESIDENT_BYTES) faults.push(`peers that ${name} took the server to ${mebibytes(resident)}`);
  }
  return faults;
}

/** As Markdown, in the form that the manual has it. */
export function formatReport({ mixed, upheavals, tally, account, trends, episodes }: Report): string {
  const counts = (values: object): string[][] => [Object.keys(values), Object.values(values).map(count)];
  const trendRows = Object.entries(trends).flatMap(([side, each]) =>
    each.map(({ gauge, early, late, verdict }) => [
      side,
      GAUGE_NAMES[gauge],
      ...[early, late, ALLOWED_RISE[gauge]].map((value) => reading(gauge, value)),
      verdict,
    ]),
  );
  const episodeRows = episodes.map(({ name, outcome, honestCalls, heap, resident }) => [
    name,
    outcome,
    count(honestCalls),
    mebibytes(heap),
    mebibytes(resident),
  ]);
  return [
    `${count(mixed.calls)} calls in ${count(mixed.seconds)} s of mixed load (${count(mixed.calls / mixed.seconds)} a second), ` +
      `with ${upheavals} restarts and ${upheavals} kills on each transport, under a heap limit of ${HEAP_LIMIT_MIB} MiB. ` +
      `The slowest call took ${count(tally.slowestMs)} ms. The counts below include the hostile episodes.`,
    table(counts(account)),
    table(counts(tally.byCode)),
    table(counts(tally.byTransport)),
    table([['process', 'gauge', 'early', 'late', 'allowed rise', 'verdict'], ...trendRows]),
    table([['peers that', 'outcome', 'honest calls served', "server's heap", 'resident'], ...episodeRows]),
  ].join('\n\n');
}

function table([header = [], ...rows]: readonly string[][]): string {
  const widths = header.map((name, i) => Math.max(name.length, ...rows.map((row) => row[i]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
