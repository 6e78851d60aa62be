import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, type } from 'node:os';
import { join } from 'node:path';
import { repositoryRoot } from '@switchyard/tooling';
import { chartOf } from './chart.js';
import type { CodecTimes } from './codecs/measure.js';
import type { Outcome } from './compare.js';
import type { Costs } from './costs.js';
import type { FleetCosts } from './fleets.js';
import { codecTable, costTable, fleetTable, growthTable, ratioTable, speedTable } from './tables.js';
import { type WebRates, webTable } from './web.js';

export function describeMachine(): string {
  const system = `${type()} ${release().split('.').slice(0, 2).join('.')}`;
  return `Node ${process.versions.node}, ${system}, ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`;
}

/** Puts the figures of a whole run into the manual, in place of those that stand there. */
export function publish(
  outcomes: readonly Outcome[],
  costs: readonly Costs[],
  fleets: readonly FleetCosts[],
  codecs: readonly CodecTimes[],
  web: readonly WebRates[],
): void {
  const of = (group: Outcome['group']): Outcome[] => outcomes.filter((outcome) => outcome.group === group);
  writeFileSync(join(repositoryRoot, 'docs/performance.svg'), chartOf(of('headline')));
  fill('README.md', { ratios: ratioTable(of('headline'), ['grpc-go', 'tcp:', 'shm:', 'inproc:']) });
  fill('docs/performance.md', {
    machine: `Measured on ${describeMachine()}.`,
    speed: speedTable([...of('headline'), ...of('deployment')]),
    growth: growthTable(of('growth')),
    costs: costTable(costs),
    fleets: fleetTable(fleets),
    codecs: codecTable(codecs),
    ...(web.length > 0 && { web: webTable(web) }),
  });
}

function fill(page: string, sections: Readonly<Record<string, string>>): void {
  const file = join(repositoryRoot, page);
  let text = readFileSync(file, 'utf8');
  for (const [name, content] of Object.entries(sections)) {
    const section = new RegExp(`(?<=<!-- bench:${name} -->\\n)[^]*?(?=<!-- /bench -->)`);
    if (!section.test(text)) throw new Error(`${page} has no section marked <!-- bench:${name} -->`);
    text = text.replace(section, () => `${content}\n`);
  }
  writeFileSync(file, text);
}
