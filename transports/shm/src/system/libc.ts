import { getSystemErrorMap } from 'node:util';
import { Code, StatusError } from '@switchyard/core';
import { loadKoffi, messageOf } from '@switchyard/core/internal';
import type Koffi from 'koffi';
import { isPath } from '../address.js';

/** The C library, as far as it is needed. Calls return what C returns, and `errno` tells why one failed. */
export interface Libc {
  readonly pageBytes: number;
  memfdCreate(name: string, flags: number): number;
  ftruncate(fd: number, length: number): number;
  fallocate(fd: number, mode: number, offset: number, length: number): number;
  lseek(fd: number, offset: number, whence: number): number;
  fstatfs(fd: number, result: BigUint64Array): number;
  fcntl(fd: number, command: number, argument: number): number;
  flock(fd: number, operation: number): number;
  close(fd: number): number;
  mmap(address: bigint | null, length: number, protection: number, flags: number, fd: number, offset: number): bigint;
  madvise(address: bigint, length: number, advice: number): number;
  munmap(address: bigint, length: number): number;
  getsockopt(fd: number, level: number, name: number, value: Uint32Array, length: Uint32Array): number;
  send(fd: number, bytes: Uint8Array, length: number, flags: number): number;
  sendmsg(fd: number, message: Uint8Array, flags: number): number;
  recvmsg(fd: number, message: Uint8Array, flags: number): number;
  errno(): number;
  addressOf(memory: ArrayBuffer): bigint;
  view(address: bigint, length: number): ArrayBuffer;
}

/** These are little-endian, with 64-bit pointers, and agree on every constant and structure that is used. */
const ARCHITECTURES = ['x64', 'arm64'];

let loaded: Libc | undefined;

export function checkPlatform(endpoint: string): void {
  // Bun refuses an abstract name that fills `sun_path`, and a shorter one would be another address.
  if (process.versions.bun !== undefined && !isPath(endpoint)) {
    throw new StatusError(Code.UNAVAILABLE, 'on Bun, an shm: address must be a path; write shm:/absolute/path.sock');
  }
  if (process.platform === 'linux' && ARCHITECTURES.includes(process.arch)) return;
  throw new StatusError(
    Code.UNAVAILABLE,
    `shm: addresses need Linux on x64 or arm64, and this is ${process.platform} on ${process.arch}; use a unix: address`,
  );
}

export function loadLibc(): Libc {
  try {
    loaded ??= bind(loadKoffi('shm: addresses need'));
    return loaded;
  } catch (cause) {
    throw new StatusError(Code.UNAVAILABLE, messageOf(cause), { cause });
  }
}

/** An error for the call that has just failed. */
export function systemError(libc: Libc, call: string): Error {
  const errno = libc.errno();
  const [code, description] = getSystemErrorMap().get(-errno) ?? [`error ${errno}`, 'unknown'];
  return Object.assign(new Error(`${call} failed with ${code} (${description})`), { code });
}

function bind(koffi: typeof Koffi): Libc {
  // The process's own symbols, whichever C library supplies them.
  const library = koffi.load(null);
  return {
    pageBytes: library.func('int getpagesize()')(),
    memfdCreate: library.func('int memfd_create(const char *, unsigned int)'),
    ftruncate: library.func('int ftruncate(int, int64_t)'),
    fallocate: library.func('int fallocate(int, int, int64_t, int64_t)'),
    lseek: library.func('int64_t lseek(int, int64_t, int)'),
    fstatfs: library.func('int fstatfs(int, void *)'),
    // fcntl is variadic, but these architectures pass a variadic integer as they do a fixed one.
    fcntl: library.func('int fcntl(int, int, long)'),
    flock: library.func('int flock(int, int)'),
    close: library.func('int close(int)'),
    mmap: library.func('void *mmap(void *, size_t, int, int, int, int64_t)'),
    madvise: library.func('int madvise(void *, size_t, int)'),
    munmap: library.func('int munmap(void *, size_t)'),
    getsockopt: library.func('int getsockopt(int, int, int, void *, void *)'),
    send: library.func('long send(int, const void *, size_t, int)'),
    sendmsg: library.func('long sendmsg(int, const void *, int)'),
    recvmsg: library.func('long recvmsg(int, void *, int)'),
    errno: () => koffi.errno(),
    addressOf: (memory) => koffi.address(memory),
    view: (address, length) => koffi.view(address, length),
  };
}
