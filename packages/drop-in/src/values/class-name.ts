/** The bundler renames some classes, and their names show in logs, stacks and Jest's snapshots. */
export function keepName(type: object, name: string): void {
  Object.defineProperty(type, 'name', { value: name });
}
