import type { Endpoint } from '@switchyard/client';
import { messageOf, printable, warn } from '@switchyard/core/internal';
import { fastestFirst, scopeOf } from './addresses.js';
import { leadsToServer, machineId } from './proofs.js';
import { readRecord, type ServerRecord } from './record.js';

/** Checking a neighbour's record takes a socket for a moment. */
const CHECKS_AT_ONCE = 32;

interface Entry {
  readonly value: Buffer;
  /** Absent for a record that is skipped. */
  readonly record: ServerRecord | undefined;
  /** With the addresses that lead to the server from here, which may be none. Absent until they have been checked. */
  endpoint?: Endpoint;
  needsCheck: boolean;
}

/** One service's records, and what they mean on this machine. */
export class Directory {
  readonly #prefix: string;
  readonly #entries = new Map<string, Entry>();
  #hasWarnedOfReach = false;

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  get keys(): string[] {
    return [...this.#entries.keys()];
  }

  put(key: string, value: Uint8Array): void {
    if (this.#entries.get(key)?.value.equals(value)) return;
    this.#entries.set(key, { value: Buffer.from(value), record: this.#read(key, value), needsCheck: true });
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  /** A neighbour may have died, and left its local addresses for another server to take while its record lingers. */
  doubtNeighbours(): void {
    for (const entry of this.#entries.values()) {
      if (entry.record?.announcement?.machine === machineId()) entry.needsCheck = true;
    }
  }

  /** The endpoint of a record that has not changed is the same object each time. */
  async endpoints(): Promise<Endpoint[]> {
    const entries = [...this.#entries.values()];
    const hasNewcomer = entries.some(({ record, endpoint }) => record !== undefined && endpoint === undefined);
    const doubtful = entries.filter(({ needsCheck, endpoint }) => needsCheck || endpoint === undefined);
    while (doubtful.length > 0) await Promise.all(doubtful.splice(0, CHECKS_AT_ONCE).map(check));
    const reachable = entries.flatMap(({ endpoint }) => (endpoint?.addresses.length ? endpoint : []));
    if (reachable.length === 0 && hasNewcomer && !this.#hasWarnedOfReach) {
      this.#hasWarnedOfReach = true;
      const problem = 'have died, or announce only addresses that are local to another machine or container';
      warn(printable(`The servers under ${this.#prefix} in etcd ${problem}`));
    }
    return reachable;
  }

  #read(key: string, value: Uint8Array): ServerRecord | undefined {
    try {
      const record = readRecord(value);
      if (record.isTooNew) warn(printable(`Only the Addr of ${key} in etcd is understood; upgrade Switchyard`));
      // Such a key belongs to a service whose name begins with this one's, as orders/v2 does with orders.
      return record.announcement !== undefined && key.includes('/', this.#prefix.length) ? undefined : record;
    } catch (error) {
      warn(printable(`Skipping the record ${key} in etcd: ${messageOf(error)}`));
      return undefined;
    }
  }
}

async function check(entry: Entry): Promise<void> {
  const { record } = entry;
  if (record === undefined) return;
  entry.needsCheck = false;
  const addresses = await addressesOf(record);
  if (entry.endpoint?.addresses.join() === addresses.join()) return;
  // Every client must put the server at the same place on a hash ring, whichever of its addresses they can use.
  const hashKey = record.plainAddress ?? record.announcement?.routes[0]?.address;
  entry.endpoint = { addresses, attributes: { hash_key: hashKey, ...record.attributes } };
}

async function addressesOf({ announcement, plainAddress = '', isTooNew }: ServerRecord): Promise<string[]> {
  // Another program's record has no proofs, and is taken at its word.
  if (announcement === undefined) return isTooNew && scopeOf(plainAddress) !== 'anywhere' ? [] : [plainAddress];
  const addresses: string[] = [];
  for (const route of announcement.routes) {
    if (await leadsToServer(route, announcement.machine)) addresses.push(route.address);
  }
  return fastestFirst(addresses);
}
