import { hostname } from 'node:os';
import { parseOptions } from '@switchyard/core/internal';
import * as z from 'zod';

const PREFIX = 'grpc_config=';
const LANGUAGES = ['node', 'javascript', 'typescript'];

/** Drawn once, so that a client stays on its side of a gradual roll-out. */
let percentile: number | undefined;

/** The service config, as JSON text, of the first choice in the records that applies to this client (gRFC A2). */
export function serviceConfigFromTxt(records: readonly (readonly string[])[]): string | undefined {
  const record = records.map((strings) => strings.join('')).find((text) => text.startsWith(PREFIX));
  if (record === undefined) return undefined;
  const schema = z.array(
    z.strictObject({
      clientLanguage: z.array(z.string()).default([]),
      percentage: z.int().min(0).max(100).default(100),
      clientHostname: z.array(z.string()).default([]),
      serviceConfig: z.record(z.string(), z.unknown()),
    }),
  );
  percentile ??= Math.random() * 100;
  const choice = parseOptions(schema, JSON.parse(record.slice(PREFIX.length)), 'TXT record').find(
    ({ clientLanguage, percentage, clientHostname }) =>
      (clientLanguage.length === 0 || clientLanguage.some((name) => LANGUAGES.includes(name.toLowerCase()))) &&
      (percentile as number) < percentage &&
      (clientHostname.length === 0 || clientHostname.includes(hostname())),
  );
  return choice && JSON.stringify(choice.serviceConfig);
}
