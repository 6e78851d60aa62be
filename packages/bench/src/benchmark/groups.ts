import { chartOf } from './chart.js';
import { measureCodecs } from './codecs/measure.js';
import { compareAll, type Outcome, type Timing } from './compare.js';
import { measureCosts } from './costs.js';
import { measureFleets } from './fleets.js';
import { commandLineOf } from './peer-process.js';
import {
  type Comparison,
  deployments,
  flags,
  growth,
  headline,
  http3,
  inFlight,
  type Subject,
  variants,
  withHeap,
} from './plan.js';
import { codecTable, costTable, fleetTable, growthTable, ratioTable, speedTable } from './tables.js';
import { hasLoadGenerator, measureWeb, WEB_LOADS, webTable } from './web.js';

/** Loads that are measured together, and published together or not at all. */
export interface Group {
  readonly name: string;
  /** Runs when no group or load is named. */
  readonly isDefault?: boolean;
  readonly loads: readonly string[];
  /** Prints the figures as they come. */
  measure(loads: readonly string[], options: GroupOptions): Promise<Report>;
}

export interface GroupOptions extends Timing {
  readonly subjects?: RegExp;
}

export interface Report {
  readonly results: unknown;
  /** By the name of the marker under which a page may show each. */
  readonly tables: Readonly<Record<string, string>>;
  readonly chart?: string;
  /** What cannot run on this machine, and why. */
  readonly missing?: readonly string[];
}

const README_SUBJECTS = ['grpc-go', 'gRPC C++', 'drop-in', 'tcp:', 'shm:', 'inproc:'];

export function groups(): Group[] {
  const fourLoads = (name: string, outcomes: Outcome[]): Report['tables'] => ({
    [name]: ratioTable(outcomes),
    [`${name}-details`]: speedTable(outcomes),
  });
  return [
    {
      ...comparing('headline', headline(), speedTable, (outcomes) => ({
        tables: { ...fourLoads('headline', outcomes), ratios: ratioTable(outcomes, README_SUBJECTS) },
        chart: chartOf(outcomes),
      })),
      isDefault: true,
    },
    {
      ...comparing('heap', withHeap(), speedTable, (outcomes) => ({ tables: fourLoads('heap', outcomes) })),
      isDefault: true,
    },
    { ...comparing('in-flight', inFlight(), growthTable), isDefault: true },
    { ...single('costs', measureCosts, costTable), isDefault: true },
    comparing('variants', variants(), speedTable, (outcomes) => ({ tables: fourLoads('variants', outcomes) })),
    comparing('deployment', deployments(), speedTable),
    comparing('http3', http3(), speedTable, (outcomes) => ({ tables: fourLoads('http3', outcomes) })),
    comparing('flags', flags(), growthTable),
    comparing('growth', growth(), growthTable),
    single('fleets', () => measureFleets(), fleetTable),
    single('codecs', measureCodecs, codecTable),
    {
      name: 'web',
      loads: WEB_LOADS,
      async measure(loads, { rounds, roundMs }) {
        if (!(await hasLoadGenerator())) return { results: [], tables: {}, missing: ['h2load (from nghttp2-client)'] };
        return printed('web', await measureWeb(loads, rounds, roundMs), webTable);
      },
    },
  ];
}

function single<Results>(
  name: string,
  measure: (timing: Timing) => Promise<Results>,
  tableOf: (results: Results) => string,
): Group {
  return { name, loads: [name], measure: async (_, timing) => printed(name, await measure(timing), tableOf) };
}

function printed<Results>(name: string, results: Results, tableOf: (results: Results) => string): Report {
  console.log(`\n${name}\n${tableOf(results)}`);
  return { results, tables: { [name]: tableOf(results) } };
}

/** `summarise` is for a group whose own table is not merely those of its loads, joined. */
function comparing(
  name: string,
  comparisons: readonly Comparison[],
  tableOf: (outcomes: Outcome[]) => string,
  summarise?: (outcomes: Outcome[]) => Pick<Report, 'tables' | 'chart'>,
): Group {
  async function measure(loads: readonly string[], options: GroupOptions): Promise<Report> {
    const wanted = comparisons.filter((comparison) => loads.includes(comparison.name));
    const { chosen, missing } = await chooseSubjects(wanted, options.subjects);
    const outcomes: Outcome[] = [];
    const showStep = (index: number, step: string): void => progress(`${chosen[index]?.name}: ${step}`);
    for await (const outcome of compareAll(chosen, options, showStep)) {
      outcomes.push(outcome);
      progress('');
      console.log(`\n${outcome.name}: ${outcome.description}\n${tableOf([outcome])}`);
    }
    const summary = summarise?.(outcomes) ?? { tables: { [name]: tableOf(outcomes) } };
    if (summarise && outcomes.length > 1) console.log(`\n${name}, in multiples of grpc-js\n${summary.tables[name]}`);
    return { results: outcomes, missing, ...summary };
  }
  return { name, loads: comparisons.map((comparison) => comparison.name), measure };
}

async function chooseSubjects(
  comparisons: readonly Comparison[],
  subjects: RegExp | undefined,
): Promise<{ chosen: Comparison[]; missing: string[] }> {
  const chosen: Comparison[] = [];
  const missing = new Set<string>();
  for (const comparison of comparisons) {
    const entries = [];
    for (const [index, entry] of comparison.entries.entries()) {
      if (index > 0 && subjects?.test(entry.subject.name) === false) continue;
      const obstacle = await obstacleTo(entry.subject);
      if (obstacle === undefined) entries.push(entry);
      else missing.add(obstacle);
    }
    if (entries.length > 0) chosen.push({ ...comparison, entries });
  }
  return { chosen, missing: [...missing] };
}

async function obstacleTo({ name, client, type }: Subject): Promise<string | undefined> {
  if (type === 'shm' && process.platform !== 'linux') return 'shm: (it needs Linux)';
  if (client !== 'grpc-go' && client !== 'grpc-cpp') return undefined;
  return commandLineOf(client).then(
    () => undefined,
    (error: Error & { stderr?: string }) =>
      `${name} (docs/performance.md lists what it needs): ${(error.stderr || error.message).trim()}`,
  );
}

function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
