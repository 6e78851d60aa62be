// That the benchmark works and checks what it is given. Nothing here is about speed.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { measureCodecs } from '../src/benchmark/codecs/measure.js';
import { compareAll, median } from '../src/benchmark/compare.js';
import { measureFleets } from '../src/benchmark/fleets.js';
import { pair } from '../src/benchmark/pairing.js';
import { Run } from '../src/benchmark/peers/loads.js';
import { deployments, headline, PARALLEL, TCP, withHeap } from '../src/benchmark/plan.js';
import { publish } from '../src/benchmark/publish.js';
import { ratioTable } from '../src/benchmark/tables.js';

it('runs every shape of load between two processes', async () => {
  const comparisons = [...headline(), ...deployments()]
    .map((comparison) => ({ ...comparison, entries: comparison.entries.filter(({ subject }) => subject === TCP) }))
    .filter(({ entries }) => entries.length > 0);
  const ran = [];
  for await (const { name, figures } of compareAll(comparisons, { warmUpMs: 40, roundMs: 20, rounds: 1 }, () => {})) {
    if (Number.isFinite(figures[0].perSecond)) ran.push(name);
  }
  expect(ran).toEqual(['parallel', 'serial', 'large', 'stream', 'nested', 'ping-pong', 'upload']);
});

it('times every codec on messages that it keeps whole', async () => {
  const times = await measureCodecs({ warmUpMs: 1, roundMs: 1, rounds: 1 });
  const timed = times.filter(({ nanos }) => Object.values(nanos).filter((each) => each > 0).length === 4);
  expect(timed.map(({ subject }) => subject)).toEqual(['switchyard generate', 'protobuf-es', 'ts-proto', 'protobufjs']);
});

it.for([
  ['number', (note) => ({ ...note, n: note.n + 1 })],
  ['payload', (note) => ({ ...note, payload: note.payload.map((byte, index) => (index === 30 ? ~byte : byte)) })],
])('fails on a reply with the wrong %s', async ([, spoil]) => {
  const client = { unary: async (note) => spoil(note) };
  await expect(new Run(PARALLEL, true).measure([client], 60_000)).rejects.toThrow('is not what was sent');
});

it('reports medians as multiples of the first subject', () => {
  const figures = [
    { subject: 'grpc-js', perSecond: median([30, 10, 20]) },
    { subject: 'tcp:', perSecond: median([80, 100]) },
  ];
  expect(ratioTable([{ name: 'serial', figures }], ['tcp:'])).toContain('| `tcp:` |   4.5× |');
});

it('reports large messages as multiples of grpc-go too', () => {
  const figures = Object.entries({ 'grpc-js': 50, 'grpc-go': 150, 'tcp:': 600 }).map(([subject, perSecond]) => ({
    subject,
    perSecond,
  }));
  expect(ratioTable([{ name: 'heap-large', figures }])).toMatch(
    /large \| large, × grpc-go.*`tcp:` +\| +12× \| +4× \|$/s,
  );
});

it('makes both processes hold a heap', async () => {
  const { subject } = withHeap()[0].entries.find((entry) => entry.subject.name === 'tcp:');
  const [empty, full] = await Promise.all(
    [TCP, subject].map(async (each) => {
      const pairing = await pair(each);
      onTestFinished(() => pairing.stop());
      return pairing.askAll({ do: 'footprint' });
    }),
  );
  for (const side of [0, 1]) expect(full[side].heldBytes - empty[side].heldBytes).toBeGreaterThan(400_000 * 32);
});

it.for([
  [20, ['README.md', 'docs/performance.md', 'docs/performance.svg'], ['new', 'old', 'old']],
  [24, ['docs/performance.md'], ['old', 'old', 'new']],
  [22, [], ['old', 'old', 'old']],
])('on Node %i, publishes only the tables of that Node and group', ([node, files, contents]) => {
  const root = mkdtempSync(join(tmpdir(), 'switchyard-publish-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const section = (name, text) => `Prose.\n<!-- bench:${name} -->\n${text}\n<!-- /bench -->\n`;
  const page = (texts) => ['headline', 'heap', 'headline-node24'].map((name, i) => section(name, texts[i])).join('');
  mkdirSync(join(root, 'docs'));
  writeFileSync(join(root, 'README.md'), section('ratios', 'old'));
  writeFileSync(join(root, 'docs/performance.md'), page(['old', 'old', 'old']));
  expect(publish({ tables: { headline: 'new', ratios: 'new' }, chart: '<svg/>' }, root, node)).toEqual(files);
  expect(readFileSync(join(root, 'docs/performance.md'), 'utf8')).toBe(page(contents));
  expect(readFileSync(join(root, 'README.md'), 'utf8')).toBe(section('ratios', contents[0]));
});

it('measures a pick and an update under every balancer', async () => {
  const costs = await measureFleets([3], 2);
  expect(costs.filter(({ pickNanos, updateMs }) => pickNanos > 0 && updateMs > 0)).toHaveLength(5);
});
