import type { ServerResponse } from 'node:http';
import type { Fields } from '@switchyard/protocol';

/** The host's values of these stay beside the call's. Of any other field, the call's replace them. */
const SHARED_FIELDS = new Set(['set-cookie', 'vary']);

/**
 * Begins a response that a host's middleware has had in hand. A flat list will not do there: once any header is set,
 * Node keeps only the last value of each name in it, and middleware that wraps `writeHead` misreads it.
 */
export function writeHostedHead(response: ServerResponse, fields: Fields, isStreamed: boolean): void {
  const hosts = response.getHeaders();
  const headers: Record<string, string | string[]> = Object.create(null);
  const add = (name: string, value: string, earlier: unknown): void => {
    headers[name] = earlier === undefined ? value : [earlier, value].flat().map(String);
  };
  for (let i = 2; i < fields.length; i += 2) {
    const name = fields[i] as string;
    add(name, fields[i + 1] as string, headers[name] ?? (SHARED_FIELDS.has(name) ? hosts[name] : undefined));
  }
  // Middleware that compresses would hold messages back, and never say that a write has left.
  if (isStreamed) add('cache-control', 'no-transform', headers['cache-control'] ?? hosts['cache-control']);
  try {
    response.writeHead(Number(fields[1]), headers);
  } catch (error) {
    // Node keeps the headers that it refused, and would refuse the error's response for them too.
    for (const name in headers) {
      const value = hosts[name];
      if (value === undefined) response.removeHeader(name);
      else response.setHeader(name, value);
    }
    response.statusMessage = '';
    throw error;
  }
}
