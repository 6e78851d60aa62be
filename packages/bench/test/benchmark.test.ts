// That the benchmark works and checks what it is given. Nothing here is about speed.
import { expect, it } from 'vitest';
import { measureCodecs } from '../src/benchmark/codecs/measure.js';
import { compareAll, median } from '../src/benchmark/compare.js';
import { measureFleets } from '../src/benchmark/fleets.js';
import { Run } from '../src/benchmark/peers/loads.js';
import { PARALLEL, plan, TCP } from '../src/benchmark/plan.js';
import { ratioTable } from '../src/benchmark/tables.js';

it('runs every shape of load between two processes', async () => {
  const comparisons = plan()
    .map((comparison) => ({ ...comparison, entries: comparison.entries.filter(({ subject }) => subject === TCP) }))
    .filter(({ entries }) => entries.length > 0);
  const ran = [];
  for await (const { name, figures } of compareAll(comparisons, { warmUpMs: 40, roundMs: 20, rounds: 1 }, () => {})) {
    if (Number.isFinite(figures[0].perSecond)) ran.push(name);
  }
  expect(ran).toEqual(['serial', 'parallel', 'stream', 'large', 'nested', 'ping-pong', 'upload']);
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

it('measures a pick and an update under every balancer', async () => {
  const costs = await measureFleets([3], 2);
  expect(costs.filter(({ pickNanos, updateMs }) => pickNanos > 0 && updateMs > 0)).toHaveLength(5);
});
