import { Command, InvalidArgumentError } from 'commander';
import { faultsOf, formatReport } from './report.js';
import { runSoak } from './soak.js';

/** The ledger numbers calls in 30 bits. */
const MAX_MINUTES = 120;

function parseMinutes(text: string): number {
  const minutes = Number(text);
  if (minutes > 0 && minutes <= MAX_MINUTES) return minutes;
  throw new InvalidArgumentError(`Give a number above 0, up to ${MAX_MINUTES}.`);
}

const command = new Command('soak')
  .description('Runs every transport under mixed load, restarts, kills and hostile peers, and accounts for each call.')
  .option('--minutes <number>', 'the time under mixed load', parseMinutes, 10)
  .parse();
if (process.platform !== 'linux') command.error('The soak needs Linux, for shm: and for /proc.');

const report = await runSoak({ seconds: command.opts<{ minutes: number }>().minutes * 60, onProgress: console.error });
const faults = faultsOf(report);
console.log(`\n${formatReport(report)}\n`);
console.log(faults.length === 0 ? 'Passed.' : ['Failed:', ...faults].join('\n- '));
process.exitCode = faults.length === 0 ? 0 : 1;
