/** In a page, the size of the code counts for more. */
export function readAscii(_bytes: Uint8Array, _start: number, _end: number): string | undefined {
  return undefined;
}
