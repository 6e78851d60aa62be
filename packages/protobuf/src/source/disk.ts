import { readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, printable } from '@switchyard/core/internal';
import { errorIn } from './errors.js';
import type { Finder, Source } from './graph.js';

/** Finds files in the order that proto-loader does: in the include folders first. */
export class DiskFinder implements Finder {
  readonly #includeDirs: readonly string[];

  constructor(includeDirs: readonly (string | URL)[]) {
    this.#includeDirs = includeDirs.map((folder) => resolve(toPath(folder)));
  }

  /** A file that the application names. */
  entry(file: string | URL): Source {
    const name = toPath(file);
    const folders = [...new Set([...this.#includeDirs, process.cwd()])];
    const path = locate(name, folders);
    if (path !== undefined) return this.#sourceAt(path, []);
    if (folders.some((folder) => statOf(resolve(folder, name))?.isDirectory())) {
      throw new Error(printable(`"${name}" is a folder: name the .proto files in it`));
    }
    const searched = isAbsolute(name) ? '' : ` in ${folders.join(', ')}`;
    throw new Error(printable(`Cannot find the file "${name}"${searched}`));
  }

  find(name: string, importerPath: string): Source | undefined {
    const path = locate(name, this.#foldersFor(importerPath));
    return path === undefined ? undefined : this.#sourceAt(path, [name]);
  }

  adviceFor(importerPath: string): string {
    return `Looked in ${this.#foldersFor(importerPath).join(', ')}; add the folder that it starts from to includeDirs`;
  }

  #foldersFor(importerPath: string): string[] {
    return [...new Set([...this.#includeDirs, dirname(importerPath)])];
  }

  #sourceAt(path: string, importedAs: readonly string[]): Source {
    const steps = path.split(sep);
    const included = this.#includeDirs.map((folder) => relative(folder, path).replaceAll(sep, '/'));
    const endings = steps.map((_, count) => steps.slice(-count - 1).join('/'));
    return {
      path: realpathSync.native(path),
      names: [...importedAs, ...included, ...endings].filter(isDescriptorName),
      read: () => readBytes(path),
    };
  }
}

function toPath(file: string | URL): string {
  return typeof file === 'string' && !file.startsWith('file:') ? file : fileURLToPath(file);
}

function locate(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find((path) => statOf(path)?.isFile());
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function isDescriptorName(name: string): boolean {
  return !isAbsolute(name) && name.split('/').every((step) => step !== '' && step !== '.' && step !== '..');
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw errorIn(path, undefined, messageOf(cause), cause);
  }
}
