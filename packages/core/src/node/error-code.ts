/** The `code` of one of Node's errors, such as `ENOENT`. */
export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
