import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { type ChannelOptions, createChannel } from '@switchyard/client';
import type { KeepaliveOptions, Observer } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { createServer, type Implementation } from '@switchyard/server';
import { type ShmOptions, shmTransport } from '../../src/index.js';
import { Raw } from './service.js';
import { handlers } from './traffic.js';

export interface ServerSetup {
  shm?: ShmOptions;
  borrowMessages?: boolean;
  keepalive?: KeepaliveOptions;
  observers?: Observer[];
  handlers?: Implementation<typeof Raw.methods>;
}

export type ChannelSetup = { shm?: ShmOptions } & Partial<ChannelOptions>;

/** What programs/peer.ts is to do. */
export interface Role extends Omit<ServerSetup, 'handlers'> {
  role: 'serve' | 'load' | 'last-words';
  address: string;
  seed?: number;
  uid?: number;
}

export function newAddress(): string {
  return `shm:test-${randomUUID()}`;
}

export async function serveAt(address: string, setup: ServerSetup = {}) {
  const { shm, keepalive, observers } = setup;
  const server = createServer({ registry: createRegistry([shmTransport(shm)]), keepalive, observers });
  server.addService(Raw, { ...handlers(), ...setup.handlers }, { borrowMessages: setup.borrowMessages });
  await server.listen(address);
  return server;
}

export function channelTo(address: string, { shm, ...options }: ChannelSetup = {}) {
  return createChannel(address, { registry: createRegistry([shmTransport(shm)]), ...options });
}

/** Resolves when the peer says that it is at work. It ends with this process. */
export async function startPeer(program: string, role: Role): Promise<ChildProcess> {
  const child = fork(program, [JSON.stringify(role)], { execArgv: [] });
  await new Promise((resolve, reject) => {
    child.once('message', resolve);
    child.once('exit', (code) => reject(new Error(`the peer exited with ${code}`)));
  });
  return child;
}

/** Returns the signal that the process ended with, which is another or none if it had crashed before. */
export async function kill(child: ChildProcess): Promise<string | null> {
  if (child.kill('SIGKILL')) await once(child, 'exit');
  return child.signalCode;
}

export function countMappings(pid: number | 'self' = 'self'): number {
  return readFileSync(`/proc/${pid}/maps`, 'utf8').split('memfd:switchyard-shm').length - 1;
}

/** The pages of shared memory that a process has in its mappings. */
export function residentKib(pid: number | 'self' = 'self'): number {
  const sizes = readFileSync(`/proc/${pid}/smaps`, 'utf8').matchAll(/memfd:switchyard-shm.*?\nRss: +(\d+)/gs);
  return [...sizes].reduce((total, [, size]) => total + Number(size), 0);
}

/** The sockets and memory files that a process has open. */
export function countDescriptors(pid: number | 'self' = 'self'): number {
  return readdirSync(`/proc/${pid}/fd`).filter((fd) => {
    try {
      return /socket:|memfd:/.test(readlinkSync(`/proc/${pid}/fd/${fd}`));
    } catch {
      // The descriptor with which the folder was listed.
      return false;
    }
  }).length;
}
