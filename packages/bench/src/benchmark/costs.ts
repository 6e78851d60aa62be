import { execFile } from 'node:child_process';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { linkedApplication, repositoryRoot } from '@switchyard/tooling';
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
  /** With a .proto file that is loaded at run time. */
  readonly startMs: number;
  /** With generated code, which only Switchyard has here. */
  readonly generatedStartMs?: number | undefined;
}

const CONNECTIONS = 500;
const STREAMS = 2500;
const STARTS = 7;

export async function measureCosts(): Promise<Costs[]> {
  const [grpcJs, loaded, generated] = (await timeStarts()).map(median) as [number, number, number];
  return [
    { subject: GRPC_JS.name, ...(await weigh(GRPC_JS)), startMs: grpcJs },
    { subject: TCP.name, ...(await weigh(TCP)), startMs: loaded, generatedStartMs: generated },
  ];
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
async function timeStarts(): Promise<number[][]> {
  const [pairing, { folder, remove }] = await Promise.all([pair(TCP), linkedApplication()]);
  const generate = ['generate', '--js', '-I', dirname(ECHO_PROTO), '--out', 'generated', basename(ECHO_PROTO)];
  await node(join(repositoryRoot, 'dist/bin.js'), generate, folder);
  const programs = [
    ['grpc-js', ECHO_PROTO],
    ['switchyard', ECHO_PROTO],
    ['switchyard-generated', pathToFileURL(join(folder, 'generated/echo.js')).href],
  ] as const;
  const times = programs.map((): number[] => []);
  for (let start = 0; start < STARTS; start++) {
    for (const [index, [name, schema]] of programs.entries()) {
      const script = fileURLToPath(new URL(`./startup/${name}.mjs`, import.meta.url));
      times[index]?.push(Number(await node(script, [schema, hostAndPort(pairing.setup.address)])));
    }
  }
  await Promise.all([pairing.stop(), remove()]);
  return times;
}

async function node(script: string, args: readonly string[], cwd?: string): Promise<string> {
  return (await promisify(execFile)(process.execPath, [script, ...args], { cwd })).stdout;
}
