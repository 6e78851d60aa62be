import { Metadata, type MetadataInit } from '@switchyard/core';
import { same } from './expect.js';

/** Checks that `actual` has these entries, and no other whose name starts with `x-`: a protocol may add its own. */
export function carries(actual: Metadata | undefined, entries: MetadataInit, what: string): void {
  const expected = new Metadata(entries);
  const strays = [...(actual ?? [])].filter(([name]) => name.startsWith('x-'));
  for (const name of new Set([...expected, ...strays].map(([name]) => name))) {
    same(valuesOf(actual, name), valuesOf(expected, name), `"${name}" in ${what}`);
  }
}

/** gRPC lets repeated text values be joined with commas on the way, and HTTP lets a space follow each. */
function valuesOf(metadata: Metadata | undefined, name: string): unknown {
  const values = metadata?.getAll(name) ?? [];
  if (values.length === 0) return undefined;
  return name.endsWith('-bin') ? values.map((value) => Buffer.from(value)) : values.join(',').replaceAll(', ', ',');
}
