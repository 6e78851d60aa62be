import type { Socket } from 'node:net';
import { constants } from 'node:os';
import type { Peer } from '@switchyard/core';
import { defer, withRealTicks } from '@switchyard/core/internal';
import { type Libc, systemError } from './libc.js';

const SOL_SOCKET = 1;
const SO_PEERCRED = 17;
const SCM_RIGHTS = 1;
const MSG_CTRUNC = 0x8;
const MSG_DONTWAIT = 0x40;
const MSG_NOSIGNAL = 0x4000;
const MSG_CMSG_CLOEXEC = 0x4000_0000;

// One allocation holds a msghdr, its iovec, a cmsghdr with room for one descriptor, and the data.
const MSG_IOV = 16;
const MSG_IOVLEN = 24;
const MSG_CONTROL = 32;
const MSG_CONTROLLEN = 40;
const MSG_FLAGS = 48;
const IOV_BASE = 56;
const IOV_LEN = 64;
const CMSG_LEN = 72;
const CMSG_LEVEL = 80;
const CMSG_TYPE = 84;
const CMSG_FD = 88;
const DATA = 96;
/** With no padding after it, so that the kernel drops any further descriptor. */
const CONTROL_BYTES = 20;

export type PeerProcess = NonNullable<Peer['process']>;

export interface Received {
  /** Empty at the end of the stream. */
  readonly bytes: Buffer;
  /** The caller must close it. */
  readonly fd: number | undefined;
  /** A descriptor was sent that this process could not take. */
  readonly wasTruncated: boolean;
}

/** A connected Unix socket, with what `node:net` cannot do. Node owns the descriptor, and closes it with its thread. */
export class UnixSocket {
  readonly stream: Socket;
  readonly closed: Promise<void>;
  readonly #libc: Libc;
  #onBytes: ((bytes: Buffer) => void) | undefined;

  constructor(libc: Libc, stream: Socket) {
    this.#libc = libc;
    this.stream = stream;
    this.closed = new Promise((resolve) => stream.once('close', () => resolve()));
    // An error is followed by 'close', and means only that the peer has gone.
    stream.on('error', () => {});
  }

  /** Looked up for each use: once the socket has closed, its number may be another file's. */
  get #fd(): number {
    return (this.stream as { _handle?: { fd: number } | null })._handle?.fd ?? -1;
  }

  /** Rejects with the system's error. It is taken from 'close', as a fake `process.nextTick` holds 'error' back. */
  connect(path: string): Promise<void> {
    const { stream } = this;
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(stream.errored ?? new Error('the socket was closed'));
      stream.once('close', fail).connect({ path }, () => {
        stream.off('close', fail);
        resolve();
      });
    });
  }

  /** Sends all that arrives to `onBytes`, in place of an earlier reader, and closes when the peer does. */
  read(onBytes: (bytes: Buffer) => void): void {
    const isReading = this.#onBytes !== undefined;
    this.#onBytes = onBytes;
    if (isReading) return;
    const { stream } = this;
    const { push } = stream;
    // 'end' would come by way of `process.nextTick`.
    stream.push = (chunk, encoding) => {
      if (chunk === null) defer(() => stream.destroy());
      return push.call(stream, chunk, encoding);
    };
    withRealTicks(() => stream.on('data', (bytes: Buffer) => this.#onBytes?.(bytes)).resume());
  }

  /** Waits, unless the socket closes first. No test framework fakes a socket's own timer, which holds no process. */
  pause(ms: number): Promise<void> {
    const { stream } = this;
    return new Promise((resolve) => {
      const end = (): void => {
        stream.off('timeout', end).off('close', end).setTimeout(0);
        resolve();
      };
      stream.on('timeout', end).on('close', end).setTimeout(ms);
    });
  }

  /** Who connected or listened, by the kernel's word. */
  peerProcess(): PeerProcess {
    const fields = new Uint32Array(3);
    if (this.#libc.getsockopt(this.#fd, SOL_SOCKET, SO_PEERCRED, fields, Uint32Array.of(fields.byteLength)) < 0) {
      throw systemError(this.#libc, 'getsockopt');
    }
    const [pid = 0, uid = 0, gid = 0] = fields;
    return { pid, uid, gid };
  }

  /** Sends at once or not at all: nothing is ever queued for a peer that does not read. */
  send(bytes: Uint8Array): void {
    this.#libc.send(this.#fd, bytes, bytes.length, MSG_DONTWAIT | MSG_NOSIGNAL);
  }

  sendWithDescriptor(bytes: Uint8Array, fd: number): void {
    const message = this.#newMessage(bytes.length);
    message.set(bytes, DATA);
    message.writeUInt32LE(CONTROL_BYTES, CMSG_LEN);
    message.writeInt32LE(SOL_SOCKET, CMSG_LEVEL);
    message.writeInt32LE(SCM_RIGHTS, CMSG_TYPE);
    message.writeInt32LE(fd, CMSG_FD);
    if (this.#libc.sendmsg(this.#fd, message, MSG_DONTWAIT | MSG_NOSIGNAL) !== bytes.length) {
      throw systemError(this.#libc, 'sendmsg');
    }
  }

  /** Returns nothing if nothing has arrived. The stream must be paused: Node drops a descriptor that it reads. */
  receive(maxLength: number): Received | undefined {
    const message = this.#newMessage(maxLength);
    const length = this.#libc.recvmsg(this.#fd, message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
    const errno = length < 0 ? this.#libc.errno() : 0;
    if (errno === constants.errno.EAGAIN) return undefined;
    // This is how the stream ends when the peer leaves input unread.
    if (errno === constants.errno.ECONNRESET) return { bytes: Buffer.alloc(0), fd: undefined, wasTruncated: false };
    if (length < 0) throw systemError(this.#libc, 'recvmsg');
    const hasFd = message.readUInt32LE(CMSG_LEN) === CONTROL_BYTES && message.readInt32LE(CMSG_TYPE) === SCM_RIGHTS;
    return {
      bytes: message.subarray(DATA, DATA + length),
      fd: hasFd ? message.readInt32LE(CMSG_FD) : undefined,
      wasTruncated: (message.readInt32LE(MSG_FLAGS) & MSG_CTRUNC) !== 0,
    };
  }

  #newMessage(length: number): Buffer {
    // The contents of an ArrayBuffer do not move, so it can hold pointers into itself.
    const memory = new ArrayBuffer(DATA + length);
    const base = this.#libc.addressOf(memory);
    const message = Buffer.from(memory);
    message.writeBigUInt64LE(base + BigInt(IOV_BASE), MSG_IOV);
    message.writeUInt32LE(1, MSG_IOVLEN);
    message.writeBigUInt64LE(base + BigInt(CMSG_LEN), MSG_CONTROL);
    message.writeUInt32LE(CONTROL_BYTES, MSG_CONTROLLEN);
    message.writeBigUInt64LE(base + BigInt(DATA), IOV_BASE);
    message.writeUInt32LE(length, IOV_LEN);
    return message;
  }
}
