/** Some files and all that they import, each once and after those that it depends on. */
export function withImports<File>(roots: readonly File[], importsOf: (file: File) => Iterable<File>): File[] {
  const seen = new Set<File>();
  const visit = (file: File): File[] => {
    if (seen.has(file)) return [];
    seen.add(file);
    return [...[...importsOf(file)].flatMap(visit), file];
  };
  return roots.flatMap(visit);
}
