import type { Options } from '../schema/model.js';
import type { FileNode } from '../schema/nodes.js';
import { errorIn } from './errors.js';
import type { Import } from './outline.js';
import { parseFile } from './parse.js';
import { isWellKnown, wellKnownText } from './well-known.js';

/** Where the content of a file is to be had. */
export interface Source {
  /** Equal for one file, however it is reached. */
  readonly path: string;
  /** Names that the file could have in descriptors, best first. */
  readonly names: readonly string[];
  read(): string | Uint8Array;
}

export interface Finder {
  find(name: string, importerPath: string): Source | undefined;
  /** Says where a missing import was looked for, and how to supply it. */
  adviceFor(importerPath: string): string;
}

export interface SourceFile {
  /** The name in descriptors, unique among the files loaded together. */
  readonly name: string;
  /** What errors call the file. */
  readonly label: string;
  /** `proto2`, `proto3` or an edition's year. */
  readonly syntax: string;
  readonly package: string;
  readonly imports: Map<SourceFile, Import['modifier']>;
  readonly options: Options;
  readonly node: FileNode;
}

/** A file whose imports are yet to be filled in. */
export function sourceFileOf(name: string, label: string, node: FileNode): SourceFile {
  const syntax = node.syntax === 'editions' ? String(node.edition).replace('EDITION_', '') : node.syntax || 'proto2';
  return { name, label, syntax, package: node.package ?? '', imports: new Map(), options: node.options ?? {}, node };
}

/** Parses some files and all that they import, each once. */
export class FileGraph {
  readonly #finder: Finder | undefined;
  readonly #filesByPath = new Map<string, SourceFile>();
  readonly #filesByName = new Map<string, SourceFile>();

  /** Without a finder, only the well-known types can be imported. */
  constructor(finder?: Finder) {
    this.#finder = finder;
  }

  get files(): SourceFile[] {
    return [...this.#filesByPath.values()];
  }

  load(source: Source): SourceFile {
    const loaded = this.#filesByPath.get(source.path);
    if (loaded !== undefined) return loaded;
    // Trees bring their own copies of the well-known files, and the first that is met stands for all.
    const wellKnownName = source.names.find(isWellKnown);
    if (wellKnownName !== undefined) return this.#filesByName.get(wellKnownName) ?? this.#add(wellKnownName, source);
    return this.#add(source.names.find((name) => !this.#filesByName.has(name)) ?? source.path, source);
  }

  /** The built-in file of this name, or the copy of it that is already loaded. */
  loadWellKnown(name: string): SourceFile | undefined {
    if (!isWellKnown(name)) return undefined;
    return this.load({ path: name, names: [name], read: () => wellKnownText(name) as string });
  }

  #add(name: string, { path, read }: Source): SourceFile {
    const { node, imports } = parseFile(path, read());
    const file = sourceFileOf(name, path, node);
    this.#filesByName.set(name, file);
    this.#filesByPath.set(path, file);
    for (const { name, modifier, line } of imports) {
      const source = this.#finder?.find(name, path);
      const imported = source === undefined ? this.loadWellKnown(name) : this.load(source);
      if (imported !== undefined) file.imports.set(imported, modifier);
      else if (modifier !== 'weak') {
        throw errorIn(path, line, `cannot find the import "${name}". ${this.#finder?.adviceFor(path)}`);
      }
    }
    return file;
  }
}
