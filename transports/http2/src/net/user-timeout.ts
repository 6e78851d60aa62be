import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { loadKoffi } from '@switchyard/core/internal';
import type Koffi from 'koffi';

const IPPROTO_TCP = 6;
const TCP_USER_TIMEOUT = 18;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

type SetOption = (fd: number, level: number, name: number, value: Int32Array, size: number) => number;

/** Null once it is known that there is none. */
let setOption: SetOption | null | undefined;

/**
 * Has the kernel close a TCP socket whose sent bytes go unacknowledged for this long (gRFC A18). Node has no way
 * to ask for that, so it takes Linux and koffi. Without them nothing happens, and keepalive finds the loss later.
 */
export function setUserTimeout(duplex: Duplex, timeoutMs: number | undefined): void {
  if (timeoutMs === undefined || timeoutMs > MAX_TIMEOUT_MS || !(duplex instanceof Socket) || !duplex.remotePort)
    return;
  const fd = (duplex as { _handle?: { fd?: unknown } })._handle?.fd;
  if (typeof fd !== 'number' || fd < 0) return;
  if (setOption === undefined) setOption = findSetOption();
  const value = Int32Array.of(Math.ceil(timeoutMs));
  setOption?.(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, value, value.byteLength);
}

function findSetOption(): SetOption | null | undefined {
  // A worker that is terminated while koffi loads aborts the process.
  if (process.platform !== 'linux' || !process.getBuiltinModule('node:worker_threads').isMainThread) return null;
  try {
    const koffi = loadKoffi<typeof Koffi>('TCP_USER_TIMEOUT needs');
    return koffi.load(null).func('int setsockopt(int, int, int, const void *, unsigned int)');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'EMFILE' || code === 'ENFILE' ? undefined : null;
  }
}
