import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Fixture, relaySocket, type Subject } from '@switchyard/conformance';
import type { TransportProvider } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { environmentSpecifiers, type Plugin } from '@switchyard/registry/plugins';
import { tcpTransport, unixAbstractTransport, unixTransport } from '@switchyard/transport-http2';
import { inprocTransport } from '@switchyard/transport-inproc';
import { shmTransport } from '@switchyard/transport-shm';
import { webTransport } from '@switchyard/transport-web';
import { wsTransport } from '@switchyard/transport-websocket';
import { workerTransport } from '@switchyard/transport-worker';
import { importPlugin } from '../plugins.js';

let names = 0;

function freshName(): string {
  return `conformance-${process.pid}-${++names}`;
}

function named(provider: TransportProvider): Subject {
  return { provider, address: () => `${provider.type}:${freshName()}` };
}

function unixSubject(): Subject {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return {
    provider: unixTransport(),
    address: () => `unix:${join(folder, `${++names}.sock`)}`,
    relay: (address) => relaySocket({ path: address.slice('unix:'.length) }, (path) => `unix:${path}`),
  };
}

export const BUILT_IN: Readonly<Record<string, () => Subject>> = {
  tcp: () => ({
    provider: tcpTransport(),
    address: () => 'tcp:127.0.0.1:0',
    malformedAddress: 'tcp:127.0.0.1:99999',
    relay: (address) =>
      relaySocket({ host: '127.0.0.1', port: Number(address.split(':').at(-1)) }, (port) => `tcp:127.0.0.1:${port}`),
  }),
  unix: unixSubject,
  'unix-abstract': () => named(unixAbstractTransport()),
  inproc: () => named(inprocTransport()),
  shm: () => named(shmTransport()),
  web: () => ({
    provider: webTransport(),
    address: () => 'web:http://127.0.0.1:0',
    clientStreams: false,
    connections: false,
    relay: (address) =>
      relaySocket(
        { host: '127.0.0.1', port: Number(address.split(':').at(-1)) },
        (port) => `web:http://127.0.0.1:${port}`,
      ),
  }),
  ws: () => ({
    provider: wsTransport(),
    address: () => 'ws://127.0.0.1:0',
    relay: (address) =>
      relaySocket({ host: '127.0.0.1', port: Number(new URL(address).port) }, (port) => `ws://127.0.0.1:${port}`),
  }),
  worker: () => named(workerTransport()),
};

/** What `target` names: a type from one of the plugins, a built-in type, or else every transport of a module. */
export async function findSubjects(target: string, plugins: readonly string[]): Promise<Subject[]> {
  const type = target.toLowerCase().replace(/:$/, '');
  const types = Object.keys(BUILT_IN);
  for (const specifier of [...plugins, ...environmentSpecifiers()]) {
    const plugin = await importPlugin(specifier);
    const provider = plugin.providers.find((candidate) => candidate.type === type);
    if (provider !== undefined) return [subjectOf(provider, plugin)];
    types.push(...plugin.providers.map((candidate) => candidate.type));
  }
  const builtIn = Object.hasOwn(BUILT_IN, type) ? BUILT_IN[type] : undefined;
  if (builtIn !== undefined) return [builtIn()];
  const plugin = await importPlugin(target).catch((cause: unknown) => {
    if (!/^[\w+-]+:?$/.test(target)) throw cause;
    throw new Error(`${messageOf(cause)}. Nor is it an address type: those are ${types.join(', ')}`, { cause });
  });
  return plugin.providers.map((provider) => subjectOf(provider, plugin));
}

function subjectOf(provider: TransportProvider, { conformance }: Plugin): Subject {
  const fixtures = conformance as (Fixture & Record<string, Fixture | undefined>) | undefined;
  const fixture = typeof fixtures?.address === 'function' ? fixtures : fixtures?.[provider.type];
  if (fixture !== undefined) return { ...fixture, provider };
  try {
    provider.validate(freshName());
  } catch {
    throw new Error(
      `The suite cannot make up ${provider.type}: addresses. Have the plugin give fresh ones, ` +
        `as in: export const conformance = { address: () => '${provider.type}:127.0.0.1:0' }`,
    );
  }
  return named(provider);
}
