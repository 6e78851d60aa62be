import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { median } from './compare.js';
import { pair } from './pairing.js';
import { ECHO_PROTO, hostAndPort } from './peers/library.js';
import type { Command, Footprint } from './peers/setup.js';
import { GRPC_JS, type Subject, TCP } from './plan.js';

/** What it costs merely to be there. Sizes are those of the side that holds more. */
export interface Costs {
  readonly subject: string;
  readonly connectionBytes: number;
  readonly connectionResidentBytes: number;
  readonly streamBytes: number;
  readonly startMs: number;
}

const CONNECTIONS = 500;
const STREAMS = 2500;
const STARTS = 7;

export async function measureCosts(): Promise<Costs[]> {
  const subjects = [GRPC_JS, TCP];
  const starts = await timeStarts(subjects);
  const costs: Costs[] = [];
  for (const [index, subject] of subjects.entries()) {
    costs.push({ subject: subject.name, ...(await weigh(subject)), startMs: median(starts[index] as number[]) });
  }
  return costs;
}

async function weigh(subject: Subject): Promise<Omit<Costs, 'subject' | 'startMs'>> {
  const pairing = await pair(subject);
  async function growthFrom(command: Command, count: number): Promise<Footprint> {
    // The first time also compiles code and grows the heap, which is not what each one costs.
    await pairing.client.ask(command);
    const before = await pairing.askAll<Footprint>({ do: 'footprint' });
    await pairing.client.ask(command);
    const after = await pairing.askAll<Footprint>({ do: 'footprint' });
    const each = (size: keyof Footprint): number =>
      Math.max(...after.map((side, index) => side[size] - (before[index] as Footprint)[size])) / count;
    return { heldBytes: each('heldBytes'), residentBytes: each('residentBytes') };
  }
  const connection = await growthFrom(
    { do: 'connect', setup: { ...pairing.setup, connections: CONNECTIONS } },
    CONNECTIONS,
  );
  const stream = await growthFrom({ do: 'hold', streams: STREAMS }, STREAMS);
  await pairing.stop();
  return {
    connectionBytes: connection.heldBytes,
    connectionResidentBytes: connection.residentBytes,
    streamBytes: stream.heldBytes,
  };
}

/** In new processes, on the packages as they are installed, against one server. */
async function timeStarts(subjects: readonly Subject[]): Promise<number[][]> {
  const pairing = await pair(TCP);
  const times = subjects.map((): number[] => []);
  for (let start = 0; start < STARTS; start++) {
    for (const [index, { client }] of subjects.entries()) {
      const script = fileURLToPath(new URL(`./startup/${client}.mjs`, import.meta.url));
      const { stdout } = await promisify(execFile)(process.execPath, [
        script,
        ECHO_PROTO,
        hostAndPort(pairing.setup.address),
      ]);
      times[index]?.push(Number(stdout));
    }
  }
  await pairing.stop();
  return times;
}
