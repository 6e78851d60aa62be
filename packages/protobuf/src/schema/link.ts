import type { SourceFile } from '../source/graph.js';
import { asWritten, isCustom } from '../source/option-syntax.js';
import { Linker } from './linker.js';
import type { Options, Schema, ServiceType } from './model.js';
import type { MethodNode } from './nodes.js';
import { OptionReader } from './options.js';
import { decodePlain, encodePlain, type Plain, UNKNOWN } from './plain-codec.js';
import { standardType, withCustomOptions } from './standard-types.js';

/** Resolves the names in some files as protoc does. A file can be linked only once. */
export function link(files: readonly SourceFile[], keepCase: boolean): Schema {
  const schema = new Linker(files, keepCase);
  for (const [{ node }, { services }] of schema.files) {
    for (const [index, service] of services.entries()) {
      for (const [at, method] of (node.service?.[index]?.method ?? []).entries()) {
        const hasCustom = method.written?.some(isCustom) ?? UNKNOWN in (method.options ?? {});
        if (hasCustom) Object.assign(service.methods[at] as object, { options: allOptionsOf(method, service, schema) });
      }
    }
  }
  return schema;
}

/** They go through their encoding, so that text and descriptors give the same values. */
function allOptionsOf({ written, options }: MethodNode, service: ServiceType, schema: Schema): Options {
  const type = withCustomOptions(standardType('MethodOptions'), schema);
  const read = written && new OptionReader(schema, service.file).read(type, written, service.fullName);
  return {
    ...asWritten(read?.unread ?? []),
    ...decodePlain(type, encodePlain(type, read?.options ?? (options as Plain))),
  };
}
