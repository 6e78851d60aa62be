import { constants } from 'node:os';
import { type Libc, systemError } from './libc.js';

const MFD_CLOEXEC = 1;
const MFD_ALLOW_SEALING = 2;
const F_ADD_SEALS = 1033;
const F_GET_SEALS = 1034;
const F_SEAL_SEAL = 1;
const F_SEAL_SHRINK = 2;
const F_SEAL_GROW = 4;
const SEALS = F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW;
const SEEK_END = 2;
const TMPFS_MAGIC = 0x0102_1994n;
/** `struct statfs` is 15 of these, of which the first is the file system's type. */
const STATFS_WORDS = 15;

/** Makes a nameless file of a size that nobody can change, whose first `preallocatedBytes` have their pages. */
export function createMemfd(libc: Libc, size: number, preallocatedBytes: number): number {
  const fd = libc.memfdCreate('switchyard-shm', MFD_CLOEXEC | MFD_ALLOW_SEALING);
  if (fd < 0) throw systemError(libc, 'memfd_create');
  try {
    if (libc.ftruncate(fd, size) < 0) throw systemError(libc, 'ftruncate');
    while (libc.fallocate(fd, 0, 0, preallocatedBytes) < 0) {
      if (libc.errno() !== constants.errno.EINTR) throw systemError(libc, 'fallocate');
    }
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
  // So does touching a hole in a file of huge pages when none is free, and seals do not stop a peer making holes.
  const fileSystem = new BigUint64Array(STATFS_WORDS);
  if (libc.fstatfs(fd, fileSystem) < 0) throw systemError(libc, 'fstatfs');
  if (fileSystem[0] !== TMPFS_MAGIC) throw new Error("the server's memory is not made of ordinary pages");
  // Deno's `fstat` takes only descriptors that Deno has opened.
  const actual = libc.lseek(fd, 0, SEEK_END);
  if (actual !== size) throw new Error(`the server's memory is ${actual} bytes, and it announced ${size}`);
}
