import type { Service } from '@switchyard/core';
import { guarded } from '@switchyard/core/internal';
import { type Outline, outlineOf, revise } from './outline.js';

export type CatalogFile = Pick<Outline, 'imports' | 'descriptor'>;

/**
 * The files of all of a server's services, as one set. Clients need each name and each symbol to belong to one file,
 * while services that were loaded apart may give two files one name, or declare one type in two. Both are put right here.
 */
export class Catalog {
  readonly #added = new WeakSet<Service>();
  readonly #files = new Map<string, CatalogFile>();
  readonly #fileNamesBySymbol = new Map<string, string>();
  readonly #fileNamesByExtension = new Map<string, Map<number, string>>();

  /** Does nothing for a service that it already has. One that cannot be described does not spoil the others. */
  add(service: Service): void {
    if (this.#added.has(service)) return;
    this.#added.add(service);
    guarded(`Describing ${service.name}`, () => this.#merge((service.descriptors?.() ?? []).map(outlineOf)), undefined);
  }

  fileNamed(name: string | undefined): CatalogFile | undefined {
    return name === undefined ? undefined : this.#files.get(name);
  }

  fileWithSymbol(symbol: string): CatalogFile | undefined {
    return this.fileNamed(this.#fileNamesBySymbol.get(symbol));
  }

  fileWithExtension(extendee: string, number: number): CatalogFile | undefined {
    return this.fileNamed(this.#fileNamesByExtension.get(extendee)?.get(number));
  }

  extensionNumbersOf(extendee: string): number[] {
    return [...(this.#fileNamesByExtension.get(extendee)?.keys() ?? [])].sort((a, b) => a - b);
  }

  /** The descriptor of the file, and then those of all that it imports. */
  withImports(root: CatalogFile): Uint8Array[] {
    const files = new Set([root]);
    for (const { imports } of files) {
      for (const imported of imports.map((name) => this.#files.get(name))) if (imported) files.add(imported);
    }
    return [...files].map(({ descriptor }) => descriptor);
  }

  #merge(incoming: readonly Outline[]): void {
    const fresh = incoming.filter((file) => !this.#has(file));
    const names = new Map(fresh.map(({ name }) => [name, this.#freeName(name)]));
    for (const file of fresh) {
      const name = names.get(file.name) as string;
      const imports = file.imports.map((imported) => names.get(imported) ?? imported);
      const moved = this.#alreadyDeclared(file);
      const isUnchanged = moved.size === 0 && name === file.name && String(imports) === String(file.imports);
      this.#files.set(name, isUnchanged ? file : outlineOf(revise(file.descriptor, { name, imports, moved })));
      this.#index(name, file);
    }
  }

  #has({ name, descriptor }: Outline): boolean {
    const namesake = this.#files.get(name);
    if (namesake === undefined) return false;
    // Each protobuf runtime brings its own release of the well-known files.
    return name.startsWith('google/protobuf/') || Buffer.compare(namesake.descriptor, descriptor) === 0;
  }

  /** The declarations that some file here has already, with all their members, and the name of that file. */
  #alreadyDeclared({ declarations }: Outline): Map<string, string> {
    const found = new Map<string, string>();
    for (const [name, symbols] of declarations) {
      const [home, ...others] = new Set(symbols.map((symbol) => this.#fileNamesBySymbol.get(symbol)));
      if (home !== undefined && others.length === 0) found.set(name, home);
    }
    return found;
  }

  #freeName(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.#files.has(name); copy++) name = `${copy}/${wanted}`;
    return name;
  }

  #index(name: string, { declarations, extensions }: Outline): void {
    for (const symbol of [...declarations.values()].flat()) {
      if (!this.#fileNamesBySymbol.has(symbol)) this.#fileNamesBySymbol.set(symbol, name);
    }
    for (const { extendee, number } of extensions) {
      const byNumber = this.#fileNamesByExtension.get(extendee) ?? new Map<number, string>();
      if (!byNumber.has(number)) this.#fileNamesByExtension.set(extendee, byNumber.set(number, name));
    }
  }
}
