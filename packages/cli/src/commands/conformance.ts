import { type ConformanceCase, conformanceCases, type Subject } from '@switchyard/conformance';
import { Command, InvalidArgumentError } from 'commander';
import { failureOf, progressOf, type Result, totalsOf } from '../conformance/report.js';
import { BUILT_IN, findSubjects } from '../conformance/subjects.js';

interface Options {
  readonly plugin?: string[];
  readonly filter?: RegExp;
  readonly json?: boolean;
  readonly full?: boolean;
  readonly timeoutMs?: number;
}

/** `switchyard conformance`. It throws if it cannot start, and sets the exit code to 1 if a case fails. */
export function conformanceCommand(): Command {
  return new Command('conformance')
    .description('check a transport against the contract')
    .argument('<transport>', `${Object.keys(BUILT_IN).join(', ')}, or a plugin's path, package name or address type`)
    .option('--plugin <module>', 'load transports from a package or file; may be repeated', append)
    .option(
      '-f, --filter <pattern>',
      'run only the cases of this rule, or whose names match this regular expression',
      parsePattern,
    )
    .option('--json', 'print the results as JSON, and the progress on standard error')
    .option('--full', 'run the load cases at full size')
    .option('--timeout-ms <ms>', 'how long a case waits while nothing happens (default: 5000)', parseMilliseconds)
    .action(async (target: string, _options: Options, command: Command) => {
      const options = command.optsWithGlobals<Options>();
      await runSuite(await findSubjects(target, options.plugin ?? []), options);
    });
}

async function runSuite(subjects: readonly Subject[], { filter, json, full, timeoutMs }: Options): Promise<void> {
  const say = (text: string): Promise<void> => writeLine(json ? process.stderr : process.stdout, text);
  const results: Result[] = [];
  for (const subject of subjects) {
    const { type } = subject.provider;
    const cases = conformanceCases(subject, { full, timeoutMs }).filter((testCase) => isChosen(testCase, filter));
    if (cases.length === 0)
      throw new Error(
        `No case has a name that matches ${filter}: try a prefix such as flow-, or a rule such as demand`,
      );
    await say(`Checking ${type}:`);
    for (const [index, testCase] of cases.entries()) {
      const result = await runCase(type, testCase);
      results.push(result);
      await say(progressOf(result, index + 1, cases.length));
    }
  }
  const totals = totalsOf(results);
  if (json) await writeLine(process.stdout, JSON.stringify({ ...totals, cases: results }, undefined, 2));
  await say(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
  process.exitCode = totals.failed > 0 ? 1 : 0;
  // What a broken transport has leaked would keep the process alive.
  setImmediate(() => process.exit());
}

function isChosen({ name, rule }: ConformanceCase, filter: RegExp | undefined): boolean {
  return filter === undefined || filter.test(name) || RegExp(`^(?:${filter.source})$`).test(rule);
}

async function runCase(type: string, { name, title, rule, skip, run }: ConformanceCase): Promise<Result> {
  const base = { type, name, title, rule };
  if (skip) return { ...base, outcome: 'skipped', durationMs: 0, reason: skip };
  const startedAt = performance.now();
  const failure = await run().then(() => undefined, failureOf);
  const durationMs = Math.round(performance.now() - startedAt);
  return { ...base, outcome: failure ? 'failed' : 'passed', durationMs, ...failure };
}

/** Resolves when the line has left, so that none is lost at exit. */
function writeLine(stream: NodeJS.WriteStream, text: string): Promise<void> {
  return new Promise((resolve) => stream.write(`${text}\n`, () => resolve()));
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parsePattern(text: string): RegExp {
  try {
    return RegExp(text);
  } catch {
    throw new InvalidArgumentError('Give a regular expression, such as "^flow-|cancel".');
  }
}

function parseMilliseconds(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of milliseconds, such as 5000.');
}
