import { lstat, open, rm } from 'node:fs/promises';
import { Socket } from 'node:net';
import { constants } from 'node:os';
import { dirname } from 'node:path';
import { realSetTimeout } from '@switchyard/core/internal';
import { codeOf } from './handshake/host.js';
import type { Libc } from './system/libc.js';
import { UnixSocket } from './system/unix-socket.js';

const LOCK_EX = 2;
const LOCK_NB = 4;
const LOCK_TRIES = 200;
const LOCK_PAUSE_MS = 10;

/**
 * Binds a socket file, in place of one that a dead server left. Servers take turns through a lock on the folder,
 * or two that started together could both find the file stale, and the second would remove the first's.
 */
export async function bindSocketFile(libc: Libc, path: string, bind: () => Promise<void>): Promise<void> {
  const folder = await open(dirname(path), 'r').catch((error) => {
    // A folder may allow writing and not reading. It cannot be locked then, but can be used.
    if (codeOf(error) !== 'EACCES') throw error;
  });
  try {
    if (folder !== undefined && (await lock(libc, folder.fd)) && (await isStale(libc, path)))
      await rm(path, { force: true });
    await bind();
  } finally {
    await folder?.close();
  }
}

/** Returns false if someone else holds on to the lock. */
async function lock(libc: Libc, fd: number): Promise<boolean> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    // Where the file system has no locks, there is no turn to wait for.
    if (libc.flock(fd, LOCK_EX | LOCK_NB) === 0 || libc.errno() !== constants.errno.EAGAIN) return true;
    await new Promise((resolve) => realSetTimeout(resolve, LOCK_PAUSE_MS));
  }
  return false;
}

/** Only a refusal shows that nobody listens: a live server that is busy or stopped gives another answer. */
async function isStale(libc: Libc, path: string): Promise<boolean> {
  const stats = await lstat(path).catch(() => undefined);
  if (!stats?.isSocket()) return false;
  const probe = new UnixSocket(libc, new Socket());
  try {
    await probe.connect(path);
    return false;
  } catch (error) {
    return codeOf(error) === 'ECONNREFUSED';
  } finally {
    probe.stream.destroy();
  }
}
