export const debugLog: ((line: string) => void) | undefined = undefined;

export function warn(problem: string | Error): void {
  console.warn(problem);
}
