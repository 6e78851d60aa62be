import { decodeText, readHostPort } from '@switchyard/core/internal';
import { checkOptions } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import { partsOf } from './addresses.js';
import type { Route } from './proofs.js';

/** Fields may be added within a version. A reader that knows only an older version falls back on `Addr`. */
const FORMAT_VERSION = 1;
const MAX_RECORD_BYTES = 64 * 1024;
const MAX_ROUTES = 32;

/** What a server says of itself. */
export interface Announcement {
  readonly routes: readonly Route[];
  /** Present if any route has a proof. */
  readonly machine?: string | undefined;
  readonly attributes: Readonly<Record<string, unknown>>;
}

/** The value of one key. */
export interface ServerRecord {
  /** `Addr` as a `tcp:` address, unless it is empty. */
  readonly plainAddress: string | undefined;
  /** Absent if another program wrote the record, or a later release. */
  readonly announcement?: Announcement;
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly isTooNew?: boolean;
}

/** The record of etcd's Go resolver. `Metadata` is JSON in a string, since grpc-go panics on comparing two maps. */
export function writeRecord({ routes, machine, attributes }: Announcement): string {
  const overTcp = routes.filter(({ address }) => partsOf(address).type === 'tcp');
  const plain = overTcp.find(({ proof }) => proof === undefined) ?? overTcp[0];
  const Metadata = JSON.stringify({ switchyard: FORMAT_VERSION, routes, machine, attributes });
  const text = JSON.stringify({ Op: 0, Addr: partsOf(plain?.address ?? '').endpoint, Metadata });
  if (routes.length > MAX_ROUTES || Buffer.byteLength(text) > MAX_RECORD_BYTES) {
    throw new TypeError(`A record has at most ${MAX_ROUTES} addresses and ${MAX_RECORD_BYTES} bytes; announce less`);
  }
  return text;
}

/** Throws a TypeError or a SyntaxError that says what is wrong. */
export function readRecord(value: Uint8Array): ServerRecord {
  if (value.length > MAX_RECORD_BYTES) throw new TypeError(`it has more than ${MAX_RECORD_BYTES} bytes`);
  const { Addr, Metadata } = checkOptions(envelopeSchema, withGoNames(JSON.parse(decodeText(value))), 'record');
  const plainAddress = readHostPort(Addr) === undefined ? undefined : `tcp:${Addr}`;
  const metadata = asObject(Metadata);
  if (metadata.switchyard === FORMAT_VERSION) {
    const announcement = checkOptions(announcementSchema, metadata, 'Metadata');
    return { plainAddress, announcement, attributes: announcement.attributes };
  }
  const isTooNew = typeof metadata.switchyard === 'number';
  if (plainAddress !== undefined) return { plainAddress, attributes: isTooNew ? {} : metadata, isTooNew };
  throw new TypeError(
    isTooNew ? 'its format is newer than this release; upgrade Switchyard' : 'Addr must be host:port',
  );
}

/** Go reads a field's name in any case, so a record written by hand may say `addr`. */
function withGoNames(record: unknown): unknown {
  if (typeof record !== 'object' || record === null || Array.isArray(record)) return record;
  const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1).toLowerCase();
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [capitalised(name), value]));
}

function envelopeSchema(): z.ZodMiniType<{ Addr: string; Metadata?: unknown }> {
  return z.object({ Op: z.optional(z.literal(0)), Addr: z.string(), Metadata: z.optional(z.unknown()) });
}

function announcementSchema(): z.ZodMiniType<Announcement> {
  const route = z.object({ address: z.string().check(z.regex(/^[a-z][\w+.-]*:./)), proof: z.optional(z.string()) });
  return z.object({
    routes: z.array(route).check(z.minLength(1), z.maxLength(MAX_ROUTES)),
    machine: z.optional(z.string()),
    attributes: z._default(z.record(z.string(), z.unknown()), {}),
  });
}

/** Another program's metadata may be anything. What is no object, nor one in a string, says nothing to us. */
function asObject(metadata: unknown): Record<string, unknown> {
  try {
    const value = typeof metadata === 'string' ? JSON.parse(metadata) : metadata;
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : {};
  } catch {
    return {};
  }
}
