import { existsSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { type Conversion, DEFAULT_CONVERSION } from '../emit/layout.js';
import { modelOf } from '../schema/from-descriptors.js';
import { link } from '../schema/link.js';
import type { Schema } from '../schema/model.js';
import { DiskFinder } from '../source/disk.js';
import { errorIn } from '../source/errors.js';
import { FileGraph, type Finder, type SourceFile } from '../source/graph.js';
import { printModule } from './module.js';
import { modulePathOf } from './names.js';

/** What `switchyard generate` and `protoc-gen-switchyard` can both be told. */
export interface GenerateOptions extends Partial<Conversion> {
  readonly keepCase?: boolean;
  /** JavaScript with declarations, in place of TypeScript. */
  readonly js?: boolean;
  /** The module that generated code imports. */
  readonly runtime?: string;
}

/** A file to be written. */
export interface GeneratedFile {
  /** From the output folder, with forward slashes. */
  readonly path: string;
  readonly text: string;
}

/** The modules of some .proto files and of all that they import. A file is looked for as given, then in each folder. */
export function generateFromFiles(
  files: readonly string[],
  includeDirs: readonly string[],
  options: GenerateOptions,
): GeneratedFile[] {
  // A file is named by its path from the first of these that holds it.
  const roots = new DiskFinder([...includeDirs, '.']);
  const graph = new FileGraph(importFinder(includeDirs, roots));
  for (const file of files.toSorted()) graph.load(roots.entry(existsSync(file) ? resolve(file) : file));
  return printAll(link(graph.files, options.keepCase ?? false), options);
}

/** The modules of some serialized `FileDescriptorProto`s, which must include their imports. */
export function generateFromDescriptors(descriptors: readonly Uint8Array[], options: GenerateOptions): GeneratedFile[] {
  return printAll(modelOf(descriptors, options.keepCase ?? false), options);
}

/** Looks where `loadProto` does, and then in the working directory, as protoc does. */
function importFinder(includeDirs: readonly string[], roots: DiskFinder): Finder {
  const included = new DiskFinder(includeDirs);
  return {
    find(name, importerPath) {
      const source = included.find(name, importerPath);
      if (source === undefined) return roots.find(name, importerPath);
      // One that lies beside its importer gets the name that it would have on the command line.
      return includeDirs.some((folder) => existsSync(join(folder, name))) ? source : roots.entry(source.path);
    },
    adviceFor: (importerPath) => roots.adviceFor(importerPath),
  };
}

function printAll(schema: Schema, options: GenerateOptions): GeneratedFile[] {
  const moduleOptions = { ...DEFAULT_CONVERSION, runtime: '@switchyard/grpc/wire', ...options };
  const files = [...schema.files.keys()].sort((a, b) => (a.name < b.name ? -1 : 1));
  checkPaths(files);
  return files.flatMap((file) =>
    (options.js ? (['js', 'd.ts'] as const) : (['ts'] as const)).map((extension) => ({
      path: `${modulePathOf(file)}.${extension}`,
      text: printModule(schema, file, extension, moduleOptions),
    })),
  );
}

function checkPaths(files: readonly SourceFile[]): void {
  const owners = new Map<string, SourceFile>();
  for (const file of files) {
    const path = modulePathOf(file);
    const owner = owners.get(path);
    if (owner)
      throw errorIn(file.label, undefined, `its module would be that of ${owner.label} too: rename one of them`);
    if (isAbsolute(path) || path.split(/[\\/]/).includes('..')) {
      throw errorIn(file.label, undefined, 'its module would lie outside the output folder: add its folder with -I');
    }
    if (/\.d$|[#?%]/.test(path)) {
      throw errorIn(
        file.label,
        undefined,
        'a module whose name has #, ? or % or ends in .d cannot be imported: rename it',
      );
    }
    owners.set(path, file);
  }
}
