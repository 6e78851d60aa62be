import type { Credentials } from '@switchyard/core';
import { isEmpty } from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import { checkOptions, credentials, objectWith } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';

/** How to reach etcd. */
export interface EtcdOptions {
  /** For the connection to etcd, not to the servers. Default: `local()`, which reaches only this machine. */
  readonly credentials?: Credentials | undefined;
  /** For an etcd that has authentication enabled. */
  readonly login?: { readonly user: string; readonly password: string } | undefined;
  /** Its `tcp:` transport dials etcd. `announce` also asks it whether a plugin's address is local. */
  readonly registry?: Registry | undefined;
}

/** What a server says of itself, and how to reach etcd. */
export interface AnnounceOptions extends EtcdOptions {
  /** How long the record outlives a server that dies. Rounded down to seconds; etcd may have a minimum. Default: 10 s. */
  readonly ttlMs?: number | undefined;
  /** The server's share of calls under `weighted_round_robin` and `ring_hash`. Default: 1. */
  readonly weight?: number | undefined;
  /** JSON values for the clients' balancers, such as a zone or a `hash_key`. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
}

const MAX_TTL_MS = 24 * 60 * 60 * 1000;

export function checkEtcdOptions(options: EtcdOptions): EtcdOptions {
  return isEmpty(options) ? options : checkOptions(etcdSchema, options, 'etcd options');
}

export function checkAnnounceOptions(options: AnnounceOptions): AnnounceOptions {
  return isEmpty(options) ? options : checkOptions(announceSchema, options, 'announce options');
}

// The return type is left to inference, so that the schema can be extended.
function etcdSchema() {
  return z.strictObject({
    credentials: z.optional(credentials()),
    login: z.optional(z.strictObject({ user: z.string().check(z.minLength(1)), password: z.string() })),
    registry: z.optional(objectWith<Registry>(['get', 'resolve'], 'a registry of transports, from createRegistry()')),
  });
}

function announceSchema(): z.ZodMiniType<AnnounceOptions> {
  return z.extend(etcdSchema(), {
    ttlMs: z.optional(z.number().check(z.gte(1000), z.lte(MAX_TTL_MS))),
    weight: z.optional(z.number().check(z.positive())),
    attributes: z.optional(z.record(z.string(), z.optional(z.json()))),
  });
}
