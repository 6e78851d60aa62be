import { pathToFileURL } from 'node:url';
import type { TransportProvider } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { locatePlugin, type Plugin, readPlugin } from '@switchyard/registry/plugins';

/** The transports of a module, by package name or path. Its default export is a provider, or an array of them. */
export async function loadPlugin(specifier: string): Promise<TransportProvider[]> {
  return (await importPlugin(specifier)).providers;
}

export async function importPlugin(specifier: string): Promise<Plugin> {
  try {
    return readPlugin(await import(pathToFileURL(locatePlugin(specifier)).href));
  } catch (cause) {
    throw new Error(`Cannot load the plugin ${JSON.stringify(specifier)}: ${messageOf(cause)}`, { cause });
  }
}
