import { writeFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { measureCodecs } from './codecs/measure.js';
import { compareAll, type Outcome, type Timing } from './compare.js';
import { measureCosts } from './costs.js';
import { measureFleets } from './fleets.js';
import { commandLineOf } from './peer-process.js';
import { type Comparison, plan, type Subject } from './plan.js';
import { describeMachine, publish } from './publish.js';
import { codecTable, costTable, fleetTable, growthTable, speedTable } from './tables.js';
import { hasLoadGenerator, measureWeb, webTable } from './web.js';

interface Options extends Timing {
  readonly subjects?: RegExp;
  readonly json?: string;
  readonly publish?: boolean;
}

function pattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch {
    throw new InvalidArgumentError('Expected a regular expression.');
  }
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  else if (text.endsWith('starting')) console.error(text);
}

async function isRunnable({ client, type }: Subject): Promise<boolean> {
  if (type === 'shm') return process.platform === 'linux';
  return client !== 'grpc-go' || commandLineOf(client).then(Boolean, () => false);
}

async function chooseComparisons(filter: RegExp, subjects: RegExp | undefined): Promise<Comparison[]> {
  const chosen: Comparison[] = [];
  const missing = new Set<string>();
  for (const comparison of plan().filter(({ group, name }) => filter.test(group) || filter.test(name))) {
    const entries = [];
    for (const [index, entry] of comparison.entries.entries()) {
      if (index > 0 && subjects?.test(entry.subject.name) === false) continue;
      if (await isRunnable(entry.subject)) entries.push(entry);
      else missing.add(entry.subject.type === 'shm' ? 'shm: (it needs Linux)' : 'grpc-go (see docs/performance.md)');
    }
    if (entries.length > 0) chosen.push({ ...comparison, entries });
  }
  if (missing.size > 0) console.error(`Left out: ${[...missing].join(', ')}`);
  return chosen;
}

async function run(filter: RegExp | undefined, options: Options, program: Command): Promise<void> {
  if (filter !== undefined && options.publish) program.error('--publish needs a whole run: leave out the filter.');
  const comparisons = await chooseComparisons(filter ?? /./, options.subjects);
  const hasCosts = filter?.test('costs') ?? true;
  const hasFleets = filter?.test('fleets') ?? true;
  const hasCodecs = filter?.test('codecs') ?? true;
  const hasWeb = ['web-http1', 'web-http2'].some((name) => filter?.test(name) ?? true);
  if (comparisons.length === 0 && !hasWeb && !hasCosts && !hasFleets && !hasCodecs) {
    program.error(
      `Nothing matches. There are: ${[...plan().map(({ name }) => name), 'costs', 'fleets', 'codecs', 'web'].join(', ')}.`,
    );
  }

  console.log(describeMachine());
  const outcomes: Outcome[] = [];
  const showStep = (index: number, step: string): void =>
    progress(`[${index + 1}/${comparisons.length}] ${comparisons[index]?.name}: ${step}`);
  for await (const outcome of compareAll(comparisons, options, showStep)) {
    const { name, description, group } = outcome;
    outcomes.push(outcome);
    progress('');
    console.log(`\n${name}: ${description}\n${(group === 'growth' ? growthTable : speedTable)([outcome])}`);
  }
  if (hasCosts) progress('costs: starting');
  const costs = hasCosts ? await measureCosts() : [];
  progress('');
  if (hasCosts) console.log(`\ncosts\n${costTable(costs)}`);
  const fleets = hasFleets ? await measureFleets() : [];
  if (hasFleets) console.log(`\nfleets\n${fleetTable(fleets)}`);
  const codecs = hasCodecs ? await measureCodecs(options) : [];
  if (hasCodecs) console.log(`\ncodecs: nanoseconds for each message\n${codecTable(codecs)}`);
  const web =
    hasWeb && (await hasLoadGenerator()) ? await measureWeb(filter ?? /./, options.rounds, options.roundMs) : [];
  if (web.length > 0) console.log(`\nweb\n${webTable(web)}`);
  else if (hasWeb) console.error('Left out: web (it needs h2load, from nghttp2-client)');

  if (options.json)
    writeFileSync(
      options.json,
      JSON.stringify({ machine: describeMachine(), outcomes, costs, fleets, codecs, web }, null, 2),
    );
  if (options.publish) publish(outcomes, costs, fleets, codecs, web);
}

await new Command('npm run bench --')
  .description('Compares Switchyard with other gRPC libraries, in separate processes on loopback.')
  .argument(
    '[filter]',
    'a pattern for the loads to run, by name or group: headline, deployment, growth, costs, fleets, codecs, web',
    pattern,
  )
  .option('--subjects <pattern>', 'run only these beside the first of each comparison, as in "tcp|go"', pattern)
  .option('--rounds <count>', 'rounds for each subject', count, 5)
  .option('--round-ms <ms>', 'the length of a round', count, 250)
  .option('--warm-up-ms <ms>', "the length of each load's warm-up", count, 500)
  .option('--json <file>', 'also write the figures to this file')
  .addOption(new Option('--publish', 'put the figures into docs/performance.md and the README').conflicts('subjects'))
  .action(run)
  .parseAsync();
