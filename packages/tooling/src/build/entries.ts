import { basename, join } from 'node:path';
import type { Package } from '../workspace.js';

/** The source of each module that a package exports, by its name in `dist`. */
export function exportedModules({ manifest, sourceFolder }: Package): Record<string, string> {
  const targets = Object.values(manifest.exports ?? {}).flatMap((to) => (typeof to === 'string' ? [] : to.default));
  return sourcesOf(targets, sourceFolder);
}

/** Those that have a build for browsers too, in `dist/web`. */
export function webModules({ manifest, sourceFolder }: Package): Record<string, string> {
  const targets = Object.values(manifest.exports ?? {}).flatMap((to) =>
    typeof to === 'string' ? [] : (to.browser?.default ?? []),
  );
  return sourcesOf(targets, sourceFolder);
}

export function executables({ manifest, sourceFolder }: Package): Record<string, string> {
  return sourcesOf(Object.values(manifest.bin ?? {}), sourceFolder);
}

function sourcesOf(targets: string[], sourceFolder: string): Record<string, string> {
  const names = targets.map((target) => basename(target, '.js'));
  return Object.fromEntries(names.map((name) => [name, join(sourceFolder, `${name}.ts`)]));
}
