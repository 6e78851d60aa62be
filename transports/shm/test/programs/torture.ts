// The long form of the two-process tests:
//   node packages/tooling/src/run.mjs transports/shm/test/programs/torture.ts [messages] [kills] [seed]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compile } from '@switchyard/tooling';
import { exchange, killClients, killServers } from '../support/ordeals.js';
import { TIGHT } from '../support/traffic.js';

const [messages = 5_000_000, kills = 200, seed = Date.now() % 2 ** 30] = process.argv.slice(2).map(Number);
if (![messages, kills, seed].every((value) => Number.isInteger(value) && value >= 0)) {
  console.error('usage: torture.ts [messages] [kills] [seed], all whole numbers');
  process.exit(2);
}

const SETUPS = {
  defaults: {},
  'small rings and areas': TIGHT,
  'no polling': { ...TIGHT, pollMicros: 0 },
  'smallest ring, no areas': { ringBytes: 4096, areaBytes: 0 },
};
const program = await compile(new URL('./peer.ts', import.meta.url));
const report = (text: string) => console.log(`${process.uptime().toFixed(0).padStart(5)} s  ${text}`);
report(`seed ${seed}`);

for (const [index, [name, shm]] of Object.entries(SETUPS).entries()) {
  const totals = await exchange(program, shm, seed + index, messages / Object.keys(SETUPS).length);
  const mebibytes = Math.round(totals.bytes / 2 ** 20);
  report(`${name}: ${totals.messages} echoes, ${mebibytes} MiB, ${totals.calls} calls, ${totals.cancelled} cancelled`);
}

const folder = mkdtempSync(join(tmpdir(), 'shm-'));
try {
  await killServers(program, `shm:${folder}/torture.sock`, seed, Math.ceil(kills / 2));
} finally {
  rmSync(folder, { recursive: true });
}
report(`${Math.ceil(kills / 2)} servers killed`);
await killClients(program, seed, Math.floor(kills / 2));
report(`${Math.floor(kills / 2)} clients killed; nothing was lost, reordered, stuck or left mapped`);
