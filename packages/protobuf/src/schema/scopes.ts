import { qualify } from '../names.js';
import type { SourceFile } from '../source/graph.js';

/** What `find` gives for the first of the full names that `name` may stand for, from the innermost scope outwards. */
export function lookUp<T>(name: string, scope: string, find: (fullName: string) => T | undefined): T | undefined {
  if (name.startsWith('.')) return find(name.slice(1));
  for (let outer = scope; ; outer = parentOf(outer)) {
    const found = find(qualify(outer, name));
    if (found !== undefined || outer === '') return found;
  }
}

function parentOf(fullName: string): string {
  return fullName.slice(0, Math.max(fullName.lastIndexOf('.'), 0));
}

/** The files whose declarations a file may name: itself, its imports, and what those import publicly. */
export function visibleFrom(file: SourceFile, purpose: 'types' | 'options'): Set<SourceFile> {
  const visible = new Set<SourceFile>();
  for (const [imported, modifier] of file.imports)
    if (modifier !== 'option' || purpose === 'options') visible.add(imported);
  for (const each of visible) {
    for (const [imported, modifier] of each.imports) if (modifier === 'public') visible.add(imported);
  }
  return visible.add(file);
}
