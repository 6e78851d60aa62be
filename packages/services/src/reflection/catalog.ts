import type { Service } from '@switchyard/core';
import { type Outline, outlineOf, relabel } from './outline.js';

export interface CatalogFile {
  readonly name: string;
  readonly imports: readonly string[];
  readonly descriptor: Uint8Array;
}

/**
 * The files of all of a server's services, as one set. Clients know a file by its name alone, while services that
 * were loaded apart may give two files the same name, or one file two names. Both are put right here.
 */
export class Catalog {
  readonly #added = new WeakSet<Service>();
  readonly #files = new Map<string, CatalogFile>();
  readonly #fileNamesBySymbol = new Map<string, string>();
  readonly #fileNamesByExtension = new Map<string, Map<number, string>>();

  /** Does nothing for a service that it already has. */
  add(service: Service): void {
    if (this.#added.has(service)) return;
    const incoming = (service.descriptors?.() ?? []).map((descriptor) => ({ descriptor, ...outlineOf(descriptor) }));
    this.#added.add(service);

    const names = new Map<string, string>();
    const fresh = incoming.filter((file) => {
      const twin = this.#twinOf(file);
      names.set(file.name, twin ?? this.#freeName(file.name));
      return twin === undefined;
    });
    for (const file of fresh) {
      const name = names.get(file.name) as string;
      const imports = file.imports.map((imported) => names.get(imported) ?? imported);
      const isUnchanged = name === file.name && imports.every((imported, i) => imported === file.imports[i]);
      const descriptor = isUnchanged ? file.descriptor : relabel(file.descriptor, name, imports);
      this.#files.set(name, { name, imports, descriptor });
      this.#index(name, file);
    }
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

  /** The name of a file that is already here and can stand for this one. */
  #twinOf({ name, symbols, descriptor }: Outline & { descriptor: Uint8Array }): string | undefined {
    const namesake = this.#files.get(name);
    // Each protobuf runtime brings its own release of the well-known files.
    if (namesake && (name.startsWith('google/protobuf/') || Buffer.compare(namesake.descriptor, descriptor) === 0)) {
      return name;
    }
    const homes = new Set(symbols.map((symbol) => this.#fileNamesBySymbol.get(symbol)));
    return homes.size === 1 ? [...homes][0] : undefined;
  }

  #freeName(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.#files.has(name); copy++) name = `${copy}/${wanted}`;
    return name;
  }

  #index(name: string, { symbols, extensions }: Outline): void {
    for (const symbol of symbols) if (!this.#fileNamesBySymbol.has(symbol)) this.#fileNamesBySymbol.set(symbol, name);
    for (const { extendee, number } of extensions) {
      const byNumber = this.#fileNamesByExtension.get(extendee) ?? new Map<number, string>();
      this.#fileNamesByExtension.set(extendee, byNumber.set(number, name));
    }
  }
}
