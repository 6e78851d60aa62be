import { deepStrictEqual } from 'node:assert';
import { median, type Timing } from '../compare.js';
import { SAMPLE_ORDER } from '../peers/sample-order.js';
import { type Codecs, loadSubjects } from './subjects.js';

/** The nanoseconds that one library takes for each step, by the step's name. */
export interface CodecTimes {
  readonly subject: string;
  readonly nanos: Readonly<Record<string, number>>;
}

const SAMPLES = [
  { label: 'Small', type: 'Note', sample: { payload: Buffer.alloc(64, 7), n: 12_345, text: 'hello, world' } },
  { label: 'Fifty fields', type: 'Order', sample: SAMPLE_ORDER },
] as const;
/** Between two looks at the clock. */
const BATCH = 100;
/** Short turns let the libraries meet the same state of a machine whose speed drifts. */
const TURNS_IN_ROUND = 10;
const SHARE_OF_ROUND = 0.04;

/** Holds each result, so that none can be optimized away. */
const results: unknown[] = [];

/** Times the libraries in this process, taking turns. */
export async function measureCodecs({ rounds, roundMs }: Timing): Promise<CodecTimes[]> {
  const subjects = Object.entries(await loadSubjects());
  const ours = subjects[0]?.[1] as Codecs;
  const runs = subjects.map(([subject, codecs]) => ({ subject, steps: stepsOf(codecs, ours) }));
  const steps = runs.flatMap((each) => each.steps).sort((a, b) => a.name.localeCompare(b.name));
  // The first round is the warm-up.
  for (let turn = 0; turn < (rounds + 1) * TURNS_IN_ROUND; turn++) {
    for (const { run, times } of steps) times.push(nanosOf(run, roundMs * SHARE_OF_ROUND));
  }
  return runs.map(({ subject, steps }) => ({
    subject,
    nanos: Object.fromEntries(steps.map(({ name, times }) => [name, median(times.slice(TURNS_IN_ROUND))])),
  }));
}

function stepsOf(codecs: Codecs, ours: Codecs): { name: string; run: () => unknown; times: number[] }[] {
  return SAMPLES.flatMap(({ label, type, sample }) => {
    const codec = codecs[type];
    const bytes = ours[type].encode(sample);
    // Each library encodes the form that it decodes to, and must lose nothing.
    const message = codec.decode(bytes);
    deepStrictEqual(ours[type].decode(codec.encode(message)), sample);
    return [
      { name: `${label}: encode`, run: () => codec.encode(message), times: [] },
      { name: `${label}: decode`, run: () => codec.decode(bytes), times: [] },
    ];
  });
}

function nanosOf(run: () => unknown, ms: number): number {
  const start = performance.now();
  let count = 0;
  do {
    for (let i = 0; i < BATCH; i++) results[0] = run();
    count += BATCH;
  } while (performance.now() - start < ms);
  return ((performance.now() - start) * 1e6) / count;
}
