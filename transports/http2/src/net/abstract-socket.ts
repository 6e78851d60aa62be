import { loadKoffi } from '@switchyard/core/internal';
import type Koffi from 'koffi';

// An abstract name is compared over its whole length. Before version 22, Node pads it with zeros to 108
// bytes, and so never meets another program. There, the socket is opened through the C library instead.

export const NODE_PADS_NAMES: boolean = Number.parseInt(process.versions.node, 10) < 22;

const AF_UNIX = 1;
const SOCK_STREAM = 1;
const SOCK_NONBLOCK = 0x800;
const SOCK_CLOEXEC = 0x80000;

type Operation = 'bind' | 'connect';
type Opener = (operation: Operation, name: string) => number;

let opener: Opener | undefined;

/** Returns the descriptor of a socket that is bound or connected to exactly this name. */
export async function openAbstractSocket(operation: Operation, name: string): Promise<number> {
  if (operation === 'bind' && (await import('node:cluster')).default.isWorker) {
    // A worker's `listen` would take the descriptor's number for one of the primary's.
    throw new Error('a cluster worker needs Node 22 or later for this; use a unix: address');
  }
  opener ??= createOpener(loadKoffi('before Node 22, unix-abstract: addresses need'));
  return opener(operation, name);
}

function createOpener(koffi: typeof Koffi): Opener {
  const libc = koffi.load(null);
  const socket = libc.func('int socket(int, int, int)');
  const operations = {
    bind: libc.func('int bind(int, const void *, unsigned int)'),
    connect: libc.func('int connect(int, const void *, unsigned int)'),
  };
  return (operation, name) => {
    const address = Buffer.concat([new Uint8Array(Uint16Array.of(AF_UNIX).buffer), Buffer.from(`\0${name}`)]);
    const fd: number = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    // A Unix socket connects at once or not at all.
    if (fd >= 0 && operations[operation](fd, address, address.length) === 0) return fd;
    const code = process.getBuiltinModule('node:util').getSystemErrorName(-koffi.errno());
    if (fd >= 0) process.getBuiltinModule('node:fs').closeSync(fd);
    throw Object.assign(new Error(`${operation} ${code}`), { code });
  };
}
