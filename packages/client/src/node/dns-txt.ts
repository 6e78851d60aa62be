import { hostname } from 'node:os';
import { checkOptions } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';

const PREFIX = 'grpc_config=';
const LANGUAGES = ['node', 'javascript', 'typescript'];

/** Drawn once, so that a client stays on its side of a gradual roll-out. */
let percentile: number | undefined;

/** The service config, as JSON text, of the first choice in the records that applies to this client (gRFC A2). */
export function serviceConfigFromTxt(records: readonly (readonly string[])[]): string | undefined {
  const record = records.map((strings) => strings.join('')).find((text) => text.startsWith(PREFIX));
  if (record === undefined) return undefined;
  percentile ??= Math.random() * 100;
  const choice = checkOptions(choicesSchema, JSON.parse(record.slice(PREFIX.length)), 'TXT record').find(
    ({ clientLanguage, percentage, clientHostname }) =>
      (clientLanguage.length === 0 || clientLanguage.some((name) => LANGUAGES.includes(name.toLowerCase()))) &&
      (percentile as number) < percentage &&
      (clientHostname.length === 0 || clientHostname.includes(hostname())),
  );
  return choice && JSON.stringify(choice.serviceConfig);
}

// The return type is left to inference: it is the point of the function.
function choicesSchema() {
  return z.array(
    z.strictObject({
      clientLanguage: z._default(z.array(z.string()), []),
      percentage: z._default(z.int().check(z.gte(0), z.lte(100)), 100),
      clientHostname: z._default(z.array(z.string()), []),
      serviceConfig: z.record(z.string(), z.unknown()),
    }),
  );
}
