import type { SourceFile } from '../source/graph.js';
import { asWritten, isCustom } from '../source/option-syntax.js';
import { Linker } from './linker.js';
import type { Options, Schema } from './model.js';
import type { MethodNode } from './nodes.js';
import { OptionReader } from './options.js';
import { decodePlain, encodePlain, type Plain, UNKNOWN } from './plain-codec.js';
import { standardType } from './standard-types.js';

/** Resolves the names in some files as protoc does. */
export function link(files: readonly SourceFile[], keepCase: boolean): Schema {
  const schema = new Linker(files, keepCase);
  for (const [file, { services }] of schema.files) {
    const reader = new OptionReader(schema, file);
    for (const [index, { fullName, methods }] of services.entries()) {
      for (const [at, node] of (file.node.service?.[index]?.method ?? []).entries()) {
        const hasCustom = node.written?.some(isCustom) ?? UNKNOWN in (node.options ?? {});
        if (hasCustom) Object.assign(methods[at] as object, { options: allOptionsOf(node, fullName, reader) });
      }
    }
  }
  return schema;
}

/** They go through their encoding, so that text and descriptors give the same values. */
function allOptionsOf({ written, options }: MethodNode, service: string, reader: OptionReader): Options {
  const type = reader.extended(standardType('MethodOptions'));
  const read = written && reader.read(type, written, service);
  const bytes = encodePlain(type, read?.options ?? (options as Plain));
  return { ...asWritten(read?.unread ?? []), ...decodePlain(type, bytes) };
}
