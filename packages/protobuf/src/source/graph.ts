import { errorIn, type Import, type ParsedFile, parseFile } from './parse.js';
import { wellKnownFile } from './well-known.js';

/** Where the text of a file is to be had. */
export interface Source {
  /** Equal for one file, however it is reached. */
  readonly path: string;
  /** Names that the file could have in descriptors, best first. */
  readonly names: readonly string[];
  read(): string;
}

export interface Finder {
  find(name: string, importerPath: string): Source | undefined;
  /** Says where a missing import was looked for, and how to supply it. */
  adviceFor(importerPath: string): string;
}

export interface SourceFile extends Omit<ParsedFile, 'imports'> {
  /** The name in descriptors, unique among the files loaded together. */
  readonly name: string;
  readonly imports: Map<SourceFile, Import['modifier']>;
}

/** Parses some files and all that they import, each once. */
export class FileGraph {
  readonly #finder: Finder | undefined;
  readonly #filesByPath = new Map<string, SourceFile>();
  readonly #takenNames = new Set<string>();

  /** Without a finder, only the well-known types can be imported. */
  constructor(finder?: Finder) {
    this.#finder = finder;
  }

  get files(): SourceFile[] {
    return [...this.#filesByPath.values()];
  }

  load({ path, names, read }: Source): SourceFile {
    return this.#filesByPath.get(path) ?? this.#add(path, names, parseFile(path, read()));
  }

  loadWellKnown(name: string): SourceFile | undefined {
    const loaded = this.#filesByPath.get(name);
    if (loaded !== undefined) return loaded;
    const parsed = wellKnownFile(name);
    return parsed && this.#add(name, [name], parsed);
  }

  #add(path: string, names: readonly string[], parsed: ParsedFile): SourceFile {
    const name = names.find((each) => !this.#takenNames.has(each)) ?? path;
    const file: SourceFile = { ...parsed, name, imports: new Map() };
    this.#takenNames.add(name);
    this.#filesByPath.set(path, file);
    for (const { name, modifier, line } of parsed.imports) {
      const imported = this.loadWellKnown(name) ?? this.#loadImport(name, path);
      if (imported !== undefined) file.imports.set(imported, modifier);
      else if (modifier !== 'weak')
        throw errorIn(path, line, `cannot find the import "${name}". ${this.#finder?.adviceFor(path)}`);
    }
    return file;
  }

  #loadImport(name: string, importerPath: string): SourceFile | undefined {
    const source = this.#finder?.find(name, importerPath);
    return source && this.load(source);
  }
}
