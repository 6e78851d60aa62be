import { writeFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { type Group, type GroupOptions, groups } from './groups.js';
import { describeMachine, publish } from './publish.js';

interface Options extends GroupOptions {
  readonly json?: string;
  readonly publish?: boolean;
}

const GROUPS = groups();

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

function addName(text: string, earlier: RegExp[] = []): RegExp[] {
  const whole = new RegExp(`^(?:${pattern(text).source})$`);
  if (GROUPS.some((group) => loadsToRun(group, [whole]).length > 0)) return [...earlier, whole];
  throw new InvalidArgumentError(`No group or load has that name.\n${listGroups()}`);
}

function loadsToRun({ name, loads, isDefault }: Group, names: readonly RegExp[]): readonly string[] {
  if (names.length === 0) return isDefault ? loads : [];
  return loads.filter((load) => names.some((wanted) => ['all', name, load].some((each) => wanted.test(each))));
}

function listGroups(): string {
  const lines = GROUPS.map(({ name, loads, isDefault }) => `${isDefault ? '*' : ' '} ${name}: ${loads.join(', ')}`);
  return `\nThe groups and their loads. Those with * run by default, and "all" names every one.\n${lines.join('\n')}`;
}

async function run(names: RegExp[], options: Options): Promise<void> {
  const { rounds, roundMs, warmUpMs } = options;
  const record: Record<string, unknown> = { machine: describeMachine(), timing: { rounds, roundMs, warmUpMs } };
  console.log(record.machine);
  for (const group of GROUPS) {
    const loads = loadsToRun(group, names);
    if (loads.length === 0) continue;
    const report = await group.measure(loads, options);
    const { results, missing = [] } = report;
    for (const each of missing) console.error(`Left out: ${each}`);
    record[group.name] = results;
    if (options.json) writeFileSync(options.json, `${JSON.stringify(record, null, 2)}\n`);
    if (!options.publish) continue;
    const isWhole = loads.length === group.loads.length && missing.length === 0;
    const files = isWhole ? publish(report) : [];
    const reason = isWhole ? 'no page has a marker for it on this Node' : 'it was not run whole';
    console.error(
      `${group.name}: ${files.length > 0 ? `published in ${files.join(', ')}` : `not published: ${reason}`}`,
    );
  }
}

await new Command('npm run bench --')
  .description('Compares Switchyard with other gRPC libraries, in separate processes on loopback.')
  .argument('[names...]', 'the groups or loads to run, as names or patterns', addName)
  .option('--subjects <pattern>', 'run only these beside the first of each comparison, as in "tcp|go"', pattern)
  .option('--rounds <count>', 'rounds for each subject', count, 5)
  .option('--round-ms <ms>', 'the length of a round', count, 250)
  .option('--warm-up-ms <ms>', "the length of each load's warm-up", count, 500)
  .option('--json <file>', 'also write the figures to this file, by group')
  .addOption(new Option('--publish', "rewrite the manual's tables for each group run whole").conflicts('subjects'))
  .addHelpText('after', listGroups())
  .action(run)
  .parseAsync();
