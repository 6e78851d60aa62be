// The servers of a web: port and of connect-node, under one load generator: nghttp2's h2load.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { median } from './compare.js';
import { PeerProcess } from './peer-process.js';

/** Unary calls a second. */
export interface WebRates {
  readonly http: string;
  readonly protocol: string;
  readonly switchyard: number;
  readonly connect: number;
}

const IN_FLIGHT = '32';
const WARM_UP_MS = 1500;
const TEXT = 'x'.repeat(32);
/** A note with only its `text`, which is field 3. */
const NOTE = Buffer.concat([Buffer.of(0x1a, TEXT.length), Buffer.from(TEXT)]);
const PROTOCOLS = [
  { protocol: 'Connect, JSON', type: 'application/json', body: Buffer.from(JSON.stringify({ text: TEXT })) },
  { protocol: 'Connect, binary', type: 'application/proto', body: NOTE },
  { protocol: 'gRPC-Web', type: 'application/grpc-web+proto', body: Buffer.of(0, 0, 0, 0, NOTE.length, ...NOTE) },
];
const VERSIONS = [
  { load: 'web-http1', http: 'HTTP/1.1', http1: true, flags: ['--h1', '-c', IN_FLIGHT] },
  { load: 'web-http2', http: 'HTTP/2', http1: false, flags: ['-c', '1', '-m', IN_FLIGHT] },
];
export const WEB_LOADS: string[] = VERSIONS.map(({ load }) => load);

const h2load = async (flags: string[]): Promise<string> => (await promisify(execFile)('h2load', flags)).stdout;

export function hasLoadGenerator(): Promise<boolean> {
  return h2load(['--version']).then(Boolean, () => false);
}

export async function measureWeb(loads: readonly string[], rounds: number, roundMs: number): Promise<WebRates[]> {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-bench-'));
  const file = join(folder, 'request');
  const rates: WebRates[] = [];
  try {
    for (const { http, http1, flags } of VERSIONS.filter(({ load }) => loads.includes(load))) {
      const peers = await Promise.all([PeerProcess.start('switchyard'), PeerProcess.start('connect')]);
      try {
        const setup = { address: 'web:http://127.0.0.1:0', http1 };
        const addresses = await Promise.all(peers.map((peer) => peer.ask<string>({ do: 'serve', setup })));
        const urls = addresses.map((address) => `http://127.0.0.1:${address.split(':').at(-1)}/demo.Echo/Unary`);
        for (const { protocol, type, body } of PROTOCOLS) {
          await writeFile(file, body);
          const request = [...flags, '-d', file, '-H', `content-type: ${type}`];
          const measured = urls.map((): number[] => []);
          for (const url of urls) await rateOf([...request, url], WARM_UP_MS, body.length);
          for (let round = 0; round < rounds; round++) {
            for (const [i, url] of urls.entries())
              measured[i]?.push(await rateOf([...request, url], roundMs, body.length));
          }
          const [switchyard = 0, connect = 0] = measured.map(median);
          rates.push({ http, protocol, switchyard, connect });
        }
      } finally {
        await Promise.all(peers.map((peer) => peer.stop()));
      }
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  return rates;
}

/** A gRPC-Web error has the status 200 too, but is too short to hold the echo. */
async function rateOf(flags: string[], ms: number, replyBytes: number): Promise<number> {
  const report = await h2load(['-D', `${ms}ms`, ...flags]);
  const figure = (pattern: RegExp): number => Number(pattern.exec(report)?.[1]);
  const succeeded = figure(/(\d+) succeeded/);
  const isSound = figure(/(\d+) failed/) === 0 && figure(/\((\d+)\) data/) >= succeeded * replyBytes;
  if (!isSound) throw new Error(`Not every call was echoed:\n${report}`);
  return (succeeded * 1000) / ms;
}

export function webTable(rates: readonly WebRates[]): string {
  const shown = (rate: number): string => (Math.round(rate / 100) * 100).toLocaleString('en');
  const rows = rates.map(
    ({ http, protocol, switchyard, connect }) =>
      `| ${http} | ${protocol} | ${shown(switchyard)} | ${shown(connect)} | ${(switchyard / connect).toFixed(1)}× |`,
  );
  return ['| Over | Protocol | `web:` | connect-node | Ratio |', '|---|---|--:|--:|--:|', ...rows].join('\n');
}
