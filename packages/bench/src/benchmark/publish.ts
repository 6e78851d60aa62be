import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release, type } from 'node:os';
import { join } from 'node:path';
import { repositoryRoot } from '@switchyard/tooling';
import type { Report } from './groups.js';

const PAGES = ['README.md', 'docs/performance.md'];
const CHART = 'docs/performance.svg';
/** The oldest that is supported. Any other has markers of its own, such as `headline-node24`. */
const MAIN_NODE = 20;
const SECTION = /(<!-- bench:(\S+) -->\r?\n)[\s\S]*?(?=<!-- \/bench -->)/g;

export function describeMachine(): string {
  const system = `${type()} ${release().split('.').slice(0, 2).join('.')}`;
  return `Node ${process.versions.node}, ${system}, ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`;
}

/** Puts each of a group's tables wherever a page has its marker, and returns the files that it wrote. */
export function publish(
  { tables, chart }: Report,
  root = repositoryRoot,
  node = Number.parseInt(process.versions.node, 10),
): string[] {
  const suffix = node === MAIN_NODE ? '' : `-node${node}`;
  const sections = new Map(Object.entries(tables).map(([name, table]) => [name + suffix, table]));
  const files = new Map<string, string>();
  for (const page of PAGES) {
    const text = readFileSync(join(root, page), 'utf8');
    if (![...text.matchAll(SECTION)].some(([, , name = '']) => sections.has(name))) continue;
    files.set(page, fill(text, new Map([...sections, [`machine${suffix}`, `Measured on ${describeMachine()}.`]])));
  }
  if (chart !== undefined && node === MAIN_NODE) files.set(CHART, chart);
  for (const [file, text] of files) writeFileSync(join(root, file), text);
  return [...files.keys()];
}

function fill(text: string, sections: ReadonlyMap<string, string>): string {
  return text.replace(SECTION, (old, marker: string, name: string) =>
    sections.has(name) ? `${marker}${sections.get(name)}\n` : old,
  );
}
