import { existsSync, statSync } from 'node:fs';
import { isAbsolute, resolve as resolvePath } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TransportProvider } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { createRegistry } from '@switchyard/registry';
import { resolve as resolveModule } from 'import-meta-resolve';

export interface Plugin {
  readonly providers: TransportProvider[];
  /** What the module exports under this name for the conformance suite, unchecked. */
  readonly conformance: unknown;
}

interface Exports {
  readonly default?: unknown;
  readonly conformance?: unknown;
  readonly __esModule?: unknown;
}

/** The transports of a module, by package name or path. Its default export is a provider, or an array of them. */
export async function loadPlugin(specifier: string): Promise<TransportProvider[]> {
  return (await importPlugin(specifier)).providers;
}

export async function importPlugin(specifier: string): Promise<Plugin> {
  try {
    const namespace: Exports = await import(locate(specifier));
    // CommonJS that was compiled from a module has its exports one level down.
    const inner = namespace.default as Exports | undefined;
    const exports = inner?.__esModule ? inner : namespace;
    return { providers: providersIn(exports.default), conformance: exports.conformance };
  } catch (cause) {
    throw new Error(`Cannot load the plugin ${JSON.stringify(specifier)}: ${messageOf(cause)}`, { cause });
  }
}

/** A plugin is installed where the user works, which need not be where this command is. */
function locate(specifier: string): string {
  const path = resolvePath(specifier);
  if (existsSync(path) && statSync(path).isFile()) return pathToFileURL(path).href;
  if (specifier.startsWith('.') || isAbsolute(specifier)) throw new Error(`there is no file at ${path}`);
  try {
    return resolveModule(specifier, pathToFileURL(resolvePath('package.json')).href);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new Error(
      `no such package is installed for ${process.cwd()}; install it, or give a path such as ./plugin.js`,
    );
  }
}

function providersIn(exported: unknown): TransportProvider[] {
  const providers = [exported ?? []].flat() as TransportProvider[];
  if (providers.length === 0) throw new Error('its default export must be a transport provider, or an array of them');
  // The registry explains what is wrong with a provider.
  createRegistry(providers);
  return providers;
}
