import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from '@switchyard/client';
import { compile } from '@switchyard/tooling';
import { beforeAll, beforeEach, expect, onTestFinished, vi } from 'vitest';
import {
  type ChannelSetup,
  channelTo,
  countDescriptors,
  countMappings,
  kill,
  newAddress,
  type Role,
  type ServerSetup,
  serveAt,
  startPeer,
} from './ends.js';
import { Raw } from './service.js';

export const HELLO = Buffer.from('hello');

export function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  return vi.waitFor(check, { timeout: 30_000, interval: 2 });
}

/** After each test of the file, and after its own clean-up, nothing may be left mapped or open. */
export function forbidLeaks(): void {
  // The compiler's own sockets stay open, so they must be there before the first count.
  beforeAll(async () => void (await peerProgram()));
  beforeEach(({ onTestFinished }) => {
    const mappings = countMappings();
    const descriptors = countDescriptors();
    onTestFinished(async () => {
      await eventually(() => expect(countMappings()).toBe(mappings));
      await eventually(() => expect(countDescriptors()).toBeLessThanOrEqual(descriptors));
    });
  });
}

export async function serve(setup: ServerSetup = {}, address = newAddress()) {
  const server = await serveAt(address, setup);
  onTestFinished(() => server.close());
  return { server, address };
}

export function connect(address: string, setup: ChannelSetup = {}) {
  const channel = channelTo(address, setup);
  onTestFinished(() => channel.close());
  return { channel, client: createClient(Raw, channel) };
}

export async function expectEcho(address: string, setup: ChannelSetup = {}): Promise<void> {
  const { channel, client } = connect(address, setup);
  expect(await client.echo(HELLO)).toEqual(HELLO);
  await channel.shutdown();
}

let compiled: Promise<string> | undefined;

export function peerProgram(): Promise<string> {
  compiled ??= compile(new URL('../programs/peer.ts', import.meta.url));
  return compiled;
}

export async function spawnPeer(role: Role) {
  const child = await startPeer(await peerProgram(), role);
  onTestFinished(async () => void (await kill(child)));
  return child;
}

export function newFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'shm-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function failure(code: number, message: RegExp) {
  return { code, statusMessage: expect.stringMatching(message) };
}
