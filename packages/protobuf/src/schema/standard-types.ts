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
