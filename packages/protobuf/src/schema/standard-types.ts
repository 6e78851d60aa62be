import { FileGraph } from '../source/graph.js';
import { DESCRIPTOR_FILE } from '../source/well-known.js';
import { Linker } from './linker.js';
import type { MessageType, Schema } from './model.js';

let builtIn: Schema | undefined;

/** A message of the built-in descriptor.proto, such as `FileOptions`. */
export function standardType(name: string): MessageType {
  if (builtIn === undefined) {
    const graph = new FileGraph();
    graph.loadWellKnown(DESCRIPTOR_FILE);
    builtIn = new Linker(graph.files, false);
  }
  return builtIn.types.get(`google.protobuf.${name}`) as MessageType;
}

/** A type of options with the custom ones that a schema declares. The schema's descriptor.proto may be of any age. */
export function withCustomOptions(standard: MessageType, schema: Schema): MessageType {
  const own = schema.types.get(standard.fullName);
  if (own?.kind !== 'message') return standard;
  const missing = standard.fields.filter(({ number }) => !own.fields.some((field) => field.number === number));
  return missing.length === 0 ? own : { ...own, fields: [...missing, ...own.fields] };
}
