export const debugLog: ((line: string) => void) | undefined = undefined;

export function warn(problem: string | Error): void {
  console.warn(problem);
}

export function describeError(error: unknown): string {
  return error instanceof Error ? `${error}\n${error.stack}` : String(error);
}
