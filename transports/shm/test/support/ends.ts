import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { type ChannelOptions, createChannel } from '@switchyard/client';
import type { KeepaliveOptions } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { createServer, type Implementation } from '@switchyard/server';
import { type ShmOptions, shmTransport } from '../../src/index.js';
import { Raw } from './service.js';
import { handlers } from './traffic.js';

export interface ServerSetup {
  shm?: ShmOptions;
  borrowMessages?: boolean;
  keepalive?: KeepaliveOptions;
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
  const server = createServer({ registry: createRegistry([shmTransport(setup.shm)]), keepalive: setup.keepalive });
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

/** The sockets and memory files that this process has open. */
export function countDescriptors(): number {
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return /socket:|memfd:/.test(readlinkSync(`/proc/self/fd/${fd}`));
    } catch {
      // The descriptor with which the folder was listed.
      return false;
    }
  }).length;
}
