import type { Options } from '../schema/model.js';
import type { FileNode } from '../schema/nodes.js';
import { errorIn } from './errors.js';
import type { Import } from './outline.js';
import { parseFile } from './parse.js';
import { isWellKnown, isWellKnownPackage, wellKnownText } from './well-known.js';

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
  readonly #takenNames = new Set<string>();
  /** Trees bring their own copies of the well-known files, and the first that is met stands for all. */
  readonly #wellKnown = new Map<string, SourceFile>();

  /** Without a finder, only the well-known types can be imported. */
  constructor(finder?: Finder) {
    this.#finder = finder;
  }

  get files(): SourceFile[] {
    return [...new Set(this.#filesByPath.values())];
  }

  load(source: Source): SourceFile {
    return this.#filesByPath.get(source.path) ?? this.#add(source, false);
  }

  /** The built-in file of this name, or the copy of it that is already loaded. */
  loadWellKnown(name: string): SourceFile | undefined {
    if (!isWellKnown(name)) return undefined;
    const read = (): string => wellKnownText(name) as string;
    return this.#wellKnown.get(name) ?? this.load({ path: name, names: [name], read });
  }

  #add({ path, names, read }: Source, isImported: boolean): SourceFile {
    const { node, imports } = parseFile(path, read());
    const original = isWellKnownPackage(node.package) ? names.find(isWellKnown) : undefined;
    const twin = original === undefined ? undefined : this.#wellKnown.get(original);
    // An import's name stands, as it does in protoc's descriptors.
    const candidates = isImported || original === undefined ? names : [original, ...names];
    const name = candidates.find((each) => !this.#takenNames.has(each)) ?? path;
    const file = twin ?? sourceFileOf(name, path, node);
    this.#filesByPath.set(path, file);
    if (twin !== undefined) return twin;
    this.#takenNames.add(name);
    if (original !== undefined) this.#wellKnown.set(original, file);
    for (const each of imports) this.#import(file, each);
    return file;
  }

  #import(importer: SourceFile, { name, modifier, line }: Import): void {
    const { label: path } = importer;
    const source = this.#finder?.find(name, path);
    const imported = source
      ? (this.#filesByPath.get(source.path) ?? this.#add(source, true))
      : this.loadWellKnown(name);
    if (imported !== undefined) importer.imports.set(imported, modifier);
    else if (modifier !== 'weak') {
      throw errorIn(path, line, `cannot find the import "${name}". ${this.#finder?.adviceFor(path)}`);
    }
  }
}
