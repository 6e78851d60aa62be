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
  readonly type: 'tcp' | 'unix' | 'shm' | 'inproc' | 'ws' | 'worker';
  readonly roundTripMs?: number;
}

/** Subjects that take turns, so that their figures can be compared. Ratios are to the first. */
export interface Comparison {
  readonly group: 'headline' | 'deployment' | 'growth';
  readonly name: string;
  readonly description: string;
  readonly entries: readonly { readonly subject: Subject; readonly load: Load }[];
  /** Stretches the warm-up and the rounds, where one call or one round trip is long. */
  readonly stretch?: number;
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
const BARE_SOCKET = library('bare socket', 'bare-socket');
const EVERY_LIBRARY = [
  GRPC_JS,
  library('drop-in', 'drop-in'),
  library('Connect', 'connect'),
  library('Connect in memory', 'connect', 'inproc'),
  library('grpc-go', 'grpc-go'),
  TCP,
  ours('unix'),
  ours('ws'),
  ours('worker'),
  varied(SHM, { withoutPolling: true }, ' no polling'),
  SHM,
  INPROC,
];

const SERIAL: Load = { shape: 'unary', payloadBytes: 64, inFlight: 1 };
export const PARALLEL: Load = { ...SERIAL, inFlight: 64 };

export function plan(): Comparison[] {
  return [...headline(), ...deployments(), ...growth()];
}

function compare(
  group: Comparison['group'],
  name: string,
  description: string,
  load: Load,
  subjects: Subject[],
): Comparison {
  return { group, name, description, entries: subjects.map((subject) => ({ subject, load })) };
}

function headline(): Comparison[] {
  const withFloor = [...EVERY_LIBRARY, BARE_SOCKET];
  const withoutCopies = [
    varied(SHM, { borrowed: true }, ' borrowed'),
    varied(INPROC, { byReference: true }, ' by reference'),
  ];
  return [
    compare('headline', 'serial', '64-byte unary calls, one at a time', SERIAL, withFloor),
    compare('headline', 'parallel', '64-byte unary calls, 64 in flight', PARALLEL, withFloor),
    compare('headline', 'stream', '64-byte messages on one server stream', { ...SERIAL, shape: 'down' }, EVERY_LIBRARY),
    compare('headline', 'large', '1 MiB unary calls, 4 in flight', { shape: 'unary', payloadBytes: MIB, inFlight: 4 }, [
      ...withFloor,
      ...withoutCopies,
    ]),
  ];
}

function deployments(): Comparison[] {
  const { ca, server } = makeCertificates();
  const tls = { ca, ...server };
  const pair = (name: string, description: string, load: Load, setup?: Subject['setup']): Comparison =>
    compare(
      'deployment',
      name,
      description,
      load,
      [GRPC_JS, TCP].map((subject) => (setup ? varied(subject, setup) : subject)),
    );
  const dressing = 'a deadline, ten metadata entries and interceptors';
  const distant = [GRPC_JS, TCP].map((subject) => ({ ...subject, roundTripMs: 50 }));
  const bulk: Load = { shape: 'down', payloadBytes: 64 * KIB, inFlight: 1 };
  return [
    pair('tls', 'parallel, over TLS', PARALLEL, { tls }),
    pair('dressed', `parallel, with ${dressing}`, PARALLEL, { dressed: true }),
    pair('dressed-tls', `parallel, over TLS, with ${dressing}`, PARALLEL, { dressed: true, tls }),
    pair('nested', 'parallel, with a nested message of fifty fields', { ...PARALLEL, shape: 'nested' }),
    pair('ping-pong', 'one message each way in turn, on one stream', { ...SERIAL, shape: 'ping-pong' }),
    pair('upload', '64-byte messages on one client stream', { ...SERIAL, shape: 'up' }),
    compare('deployment', 'mixed', 'parallel, with grpc-js at one end', PARALLEL, [
      GRPC_JS,
      { ...GRPC_JS, name: 'our server', server: 'switchyard' },
      { ...GRPC_JS, name: 'our client', client: 'switchyard' },
    ]),
    {
      ...compare('deployment', 'distant', '64 KiB messages on one stream, 50 ms round trip', bulk, distant),
      stretch: 2,
    },
  ];
}

function growth(): Comparison[] {
  type Step = (size: number) => [string, Load, Subject['setup']];
  const series = (name: string, description: string, subject: Subject, sizes: number[], step: Step): Comparison => ({
    group: 'growth',
    name: `${name} ${subject.name}`,
    description,
    stretch: 2,
    entries: sizes.map(step).map(([label, load, setup]) => ({ subject: { ...subject, name: label, setup }, load })),
  });
  const calls: Step = (inFlight) => [`${inFlight} calls`, { ...SERIAL, inFlight }, {}];
  const connections: Step = (count) => [`${count} connections`, { ...SERIAL, inFlight: count }, { connections: count }];
  const bytes: Step = (mib) => [`${mib} MiB`, { ...SERIAL, payloadBytes: mib * MIB }, { maxMessageBytes: 65 * MIB }];
  return [
    ...[TCP, SHM, INPROC].map((each) => series('in-flight', 'calls in flight', each, [64, 1000, 10_000], calls)),
    series('connections', 'connections, with one call in flight on each', TCP, [10, 100, 1000], connections),
    ...[TCP, SHM].map((each) => series('size', 'message size, one call at a time', each, [1, 8, 64], bytes)),
  ];
}

let addresses = 0;

export function freshAddress(type: Subject['type']): string {
  const name = `switchyard-bench-${process.pid}-${addresses++}`;
  if (type === 'tcp') return 'tcp:127.0.0.1:0';
  if (type === 'ws') return 'ws://127.0.0.1:0';
  return type === 'unix' ? `unix:${join(tmpdir(), name)}` : `${type}:${name}`;
}
