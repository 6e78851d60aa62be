// A local address means something else on every machine and in every container. So a record gives, with each, a proof
// that comes out true only for a client to whom the address means what it means to the server.
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { hostname } from 'node:os';
import { messageOf, sharedAcrossCopies } from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import { partsOf, scopeOf } from './addresses.js';

/** An address as a record has it. */
export interface Route {
  readonly address: string;
  /** A scope, a colon, and what identifies the server's thread, socket file or witness. */
  readonly proof?: string | undefined;
}

const HAS_ABSTRACT_SOCKETS = process.platform === 'linux';
/** Some versions of Node pad an abstract name and some do not. One that fills `sun_path` is the same to all. */
const SOCKET_PATH_BYTES = 108;

let machine: string | undefined;

/** The same for all that run on one kernel, until it is restarted. */
export function machineId(): string {
  machine ??= createHash('sha256').update(bootId()).digest('hex').slice(0, 16);
  return machine;
}

/**
 * Makes a server's proofs. Its witness is an abstract socket with a random name, which only those in the same network
 * namespace can reach, and only while the server lives. A namespace's own number would not do: the kernel reuses it.
 */
export class Prover {
  readonly #witnessId = randomUUID();
  #witness: Server | undefined;

  async routeTo(address: string, registry: Registry | undefined): Promise<Route> {
    const scope = scopeOf(address, registry);
    if (scope === 'anywhere') return { address };
    if (scope === 'thread') return { address, proof: `thread:${threadId()}` };
    if (scope === 'network') {
      await this.#startWitness();
      return { address, proof: `network:${this.#witnessId}` };
    }
    try {
      return { address, proof: `file:${await fileId(address)}` };
    } catch (cause) {
      throw new TypeError(`Cannot announce ${address} before a server listens there: ${messageOf(cause)}`, { cause });
    }
  }

  close(): void {
    this.#witness?.close();
  }

  async #startWitness(): Promise<void> {
    if (this.#witness !== undefined || !HAS_ABSTRACT_SOCKETS) return;
    this.#witness = createServer((socket) => socket.destroy()).unref();
    // A failure to accept, as when descriptors run out, must not end the process.
    this.#witness.on('error', () => {});
    await once(this.#witness.listen({ path: witnessPath(this.#witnessId), exclusive: true }), 'listening');
  }
}

/** Whether the route leads from here to the server that announced it on `serverMachine`. */
export async function leadsToServer({ address, proof }: Route, serverMachine: string | undefined): Promise<boolean> {
  if (proof === undefined) return scopeOf(address) === 'anywhere';
  if (serverMachine !== machineId()) return false;
  const { type: scope, endpoint: id } = partsOf(proof);
  if (scope === 'thread') return id === threadId();
  if (scope === 'file') return id === (await fileId(address).catch(() => undefined));
  return scope === 'network' && /^[\da-f-]{36}$/.test(id) && (!HAS_ABSTRACT_SOCKETS || (await isWitnessHere(id)));
}

function bootId(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
  } catch {
    return hostname();
  }
}

/** Copies of the library in one thread share their `inproc:` names, and so share this. */
function threadId(): string {
  return sharedAcrossCopies('etcd.thread', randomUUID);
}

/** With the time, since a new file may be given the inode of one that was removed. */
async function fileId(address: string): Promise<string> {
  const { dev, ino, mtimeNs } = await stat(partsOf(address).endpoint, { bigint: true });
  return `${dev}-${ino}-${mtimeNs}`;
}

function witnessPath(id: string): string {
  return `\0switchyard-witness/${id}`.padEnd(SOCKET_PATH_BYTES, '\0');
}

function isWitnessHere(id: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(witnessPath(id), () => {
      socket.destroy();
      resolve(true);
    });
    // A full backlog means a server that is there, and busy.
    socket.on('error', ({ code }: NodeJS.ErrnoException) => resolve(code === 'EAGAIN'));
  });
}
