/** A file and all that it imports, each once and after those that it depends on. */
export function withImports<File>(root: File, importsOf: (file: File) => Iterable<File>): File[] {
  const seen = new Set<File>();
  const visit = (file: File): File[] => {
    if (seen.has(file)) return [];
    seen.add(file);
    return [...[...importsOf(file)].flatMap(visit), file];
  };
  return visit(root);
}
