import { fstatSync } from 'node:fs';
import { type Libc, systemError } from './libc.js';

const MFD_CLOEXEC = 1;
const MFD_ALLOW_SEALING = 2;
const F_ADD_SEALS = 1033;
const F_GET_SEALS = 1034;
const F_SEAL_SEAL = 1;
const F_SEAL_SHRINK = 2;
const F_SEAL_GROW = 4;
const SEALS = F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW;

/** Makes a nameless file of a size that nobody can change, whose first `preallocatedBytes` have their pages. */
export function createMemfd(libc: Libc, size: number, preallocatedBytes: number): number {
  const fd = libc.memfdCreate('switchyard-shm', MFD_CLOEXEC | MFD_ALLOW_SEALING);
  if (fd < 0) throw systemError(libc, 'memfd_create');
  try {
    if (libc.ftruncate(fd, size) < 0) throw systemError(libc, 'ftruncate');
    if (libc.fallocate(fd, 0, 0, preallocatedBytes) < 0) throw systemError(libc, 'fallocate');
    if (libc.fcntl(fd, F_ADD_SEALS, SEALS) < 0) throw systemError(libc, 'fcntl');
    return fd;
  } catch (error) {
    libc.close(fd);
    throw error;
  }
}

/** Touching a mapping beyond the end of its file raises SIGBUS, so a peer's file must be unable to shrink. */
export function checkMemfd(libc: Libc, fd: number, size: number): void {
  const seals = libc.fcntl(fd, F_GET_SEALS, 0);
  if (seals < 0 || (seals & SEALS) !== SEALS) throw new Error("the server's memory is not sealed against resizing");
  const actual = fstatSync(fd).size;
  if (actual !== size) throw new Error(`the server's memory is ${actual} bytes, and it announced ${size}`);
}
