import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeCertificates } from '@switchyard/tooling';
import type { LibraryName } from './peer-process.js';
import type { Load, Setup } from './peers/setup.js';

/** One line of a comparison: a client and a server under a load. */
export interface Subject {
  readonly name: string;
  readonly client: LibraryName;
  readonly server: LibraryName;
  readonly setup: Omit<Setup, 'address'>;
  readonly type: 'tcp' | 'unix' | 'shm' | 'inproc' | 'web' | 'ws' | 'worker' | 'h3';
  readonly roundTripMs?: number;
  /** The part of the datagrams that a relay drops. */
  readonly loss?: number;
  /** For the processes at both ends. */
  readonly nodeFlags?: readonly string[];
}

/** Subjects that take turns, so that their figures can be compared. Ratios are to the first. */
export interface Comparison {
  readonly name: string;
  readonly description: string;
  readonly entries: readonly { readonly subject: Subject; readonly load: Load }[];
  /** Stretches the warm-up and the rounds, where one call or one round trip is long. */
  readonly stretch?: number;
  /** Three rounds at most, each after an unmeasured one of the same length, which takes the place of most of the warm-up. */
  readonly isSustained?: boolean;
}

const KIB = 1024;
const MIB = 1024 * KIB;

const library = (name: string, peer: LibraryName, type: Subject['type'] = 'tcp'): Subject => ({
  name,
  client: peer,
  server: peer,
  type,
  setup: {},
});
const ours = (type: Subject['type']): Subject => library(`${type}:`, 'switchyard', type);
const varied = (subject: Subject, setup: Subject['setup'], note = ''): Subject => ({
  ...subject,
  name: subject.name + note,
  setup,
});

export const GRPC_JS: Subject = library('grpc-js', 'grpc-js');
export const TCP: Subject = ours('tcp');
const SHM = ours('shm');
const INPROC = ours('inproc');
const DROP_IN = library('drop-in', 'drop-in');
const GRPC_GO = library('grpc-go', 'grpc-go');

const SERIAL: Load = { shape: 'unary', payloadBytes: 64, inFlight: 1 };
export const PARALLEL: Load = { ...SERIAL, inFlight: 64 };
const CROWD: Load = { ...SERIAL, inFlight: 10_000 };
const LARGE: Load = { shape: 'unary', payloadBytes: MIB, inFlight: 4 };
/** V8 shrinks the heap of a subject that waits for its turn, and large messages then take most of a second to get going. */
const SUSTAINED = { stretch: 3, isSustained: true };
const HEAP_OBJECTS = 400_000;

function compare(name: string, description: string, load: Load, subjects: Subject[]): Comparison {
  return { name, description, entries: subjects.map((subject) => ({ subject, load })) };
}

/** The order matters: each load meets the heap and the optimised code that the earlier ones leave. */
function fourLoads(prefix: string, subjects: Subject[], onlyLarge: Subject[] = []): Comparison[] {
  const streaming = subjects.filter(({ client }) => client !== 'bare-socket');
  return [
    compare(`${prefix}parallel`, '64-byte unary calls, 64 in flight', PARALLEL, subjects),
    compare(`${prefix}serial`, '64-byte unary calls, one at a time', SERIAL, subjects),
    {
      ...compare(`${prefix}large`, '1 MiB unary calls, 4 in flight', LARGE, [...subjects, ...onlyLarge]),
      ...SUSTAINED,
    },
    compare(`${prefix}stream`, '64-byte messages on one server stream', { ...SERIAL, shape: 'down' }, streaming),
  ];
}

export function headline(): Comparison[] {
  const subjects = [
    GRPC_JS,
    GRPC_GO,
    library('gRPC C++', 'grpc-cpp'),
    DROP_IN,
    TCP,
    library('web: native gRPC', 'switchyard', 'web'),
    ours('ws'),
    ours('worker'),
    SHM,
    INPROC,
    library('bare socket', 'bare-socket'),
  ];
  const borrowing = [TCP, SHM].map((subject) => varied(subject, { borrowed: true }, ' borrowed'));
  return fourLoads('', subjects, borrowing);
}

export function withHeap(): Comparison[] {
  const subjects = [GRPC_JS, GRPC_GO, DROP_IN, TCP, SHM, INPROC];
  return fourLoads(
    'heap-',
    subjects.map((subject) => varied(subject, { heapObjects: HEAP_OBJECTS })),
  );
}

/** More libraries, transports and settings, beside those of the headline that they vary. */
export function variants(): Comparison[] {
  return fourLoads('variants-', [
    GRPC_JS,
    library('Connect', 'connect'),
    library('Connect in memory', 'connect', 'inproc'),
    TCP,
    ours('unix'),
    SHM,
    varied(SHM, { withoutPolling: true }, ' no polling'),
    INPROC,
    varied(INPROC, { byReference: true }, ' by reference'),
  ]);
}

export function deployments(): Comparison[] {
  const { ca, server } = makeCertificates();
  const tls = { ca, ...server };
  const pair = (name: string, description: string, load: Load, setup?: Subject['setup']): Comparison =>
    compare(
      name,
      description,
      load,
      [GRPC_JS, TCP].map((subject) => (setup ? varied(subject, setup) : subject)),
    );
  const extras = 'a deadline, ten metadata entries and interceptors';
  const delayed = [GRPC_JS, TCP].map((subject) => ({ ...subject, roundTripMs: 50 }));
  const bulk: Load = { shape: 'down', payloadBytes: 64 * KIB, inFlight: 1 };
  return [
    pair('tls', 'parallel, over TLS', PARALLEL, { tls }),
    pair('metadata', `parallel, with ${extras}`, PARALLEL, { withMetadata: true }),
    pair('metadata-tls', `parallel, over TLS, with ${extras}`, PARALLEL, { withMetadata: true, tls }),
    pair('nested', 'parallel, with a nested message of fifty fields', { ...PARALLEL, shape: 'nested' }),
    pair('ping-pong', 'one message each way in turn, on one stream', { ...SERIAL, shape: 'ping-pong' }),
    pair('upload', '64-byte messages on one client stream', { ...SERIAL, shape: 'up' }),
    compare('mixed', 'parallel, with grpc-js at one end', PARALLEL, [
      GRPC_JS,
      { ...GRPC_JS, name: 'our server', server: 'switchyard' },
      { ...GRPC_JS, name: 'our client', client: 'switchyard' },
    ]),
    { ...compare('high-latency', '64 KiB messages on one stream, 50 ms round trip', bulk, delayed), stretch: 2 },
  ];
}

/** All with TLS, which `h3:` cannot go without. A call that fails ends the run. */
export function http3(): Comparison[] {
  const { ca, server } = makeCertificates();
  const subjects = [GRPC_JS, TCP, ours('h3'), { ...ours('h3'), name: 'h3: 2% lost', loss: 0.02 }];
  return fourLoads(
    'h3-',
    subjects.map((subject) => varied(subject, { tls: { ca, ...server } })),
  );
}

type Step = (size: number) => [label: string, load: Load, setup: Subject['setup']];

function series(name: string, description: string, subject: Subject, sizes: number[], step: Step): Comparison {
  return {
    name: `${name}-${subject.type}`,
    description,
    stretch: 2,
    entries: sizes.map(step).map(([label, load, setup]) => ({ subject: { ...subject, name: label, setup }, load })),
  };
}

export function inFlight(): Comparison[] {
  const calls: Step = (count) => [`${count} calls`, { ...SERIAL, inFlight: count }, {}];
  return [TCP, SHM, INPROC].map((each) =>
    series('in-flight', 'calls in flight', each, [PARALLEL.inFlight, CROWD.inFlight], calls),
  );
}

/** What the manual recommends, each beside the default. */
export function flags(): Comparison[] {
  const flagged = (name: string, description: string, load: Load, flag: string): Comparison => ({
    ...compare(name, description, load, [
      { ...TCP, name: 'no flag' },
      { ...TCP, name: flag, nodeFlags: [flag] },
    ]),
    ...SUSTAINED,
  });
  return [
    flagged('flag-large', '1 MiB unary calls over tcp:', LARGE, '--initial-old-space-size=256'),
    flagged('flag-crowd', '10,000 calls in flight over tcp:', CROWD, '--max-semi-space-size=128'),
  ];
}

export function growth(): Comparison[] {
  const connections: Step = (count) => [`${count} connections`, { ...SERIAL, inFlight: count }, { connections: count }];
  const bytes: Step = (mib) => [`${mib} MiB`, { ...SERIAL, payloadBytes: mib * MIB }, { maxMessageBytes: 65 * MIB }];
  return [
    series('connections', 'connections, with one call in flight on each', TCP, [10, 100, 1000], connections),
    ...[TCP, SHM].map((each) => series('size', 'message size, one call at a time', each, [1, 8, 64], bytes)),
  ];
}

let addresses = 0;

export function freshAddress(type: Subject['type']): string {
  const name = `switchyard-bench-${process.pid}-${addresses++}`;
  if (type === 'tcp' || type === 'h3') return `${type}:127.0.0.1:0`;
  if (type === 'web') return 'web:http://127.0.0.1:0';
  if (type === 'ws') return 'ws://127.0.0.1:0';
  return type === 'unix' ? `unix:${join(tmpdir(), name)}` : `${type}:${name}`;
}
