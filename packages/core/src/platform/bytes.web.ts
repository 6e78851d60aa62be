export type Bytes = Uint8Array;

export function allocate(size: number): Bytes {
  return new Uint8Array(size);
}

export const allocateAlone: (size: number) => Bytes = allocate;

export function asBuffer(bytes: Uint8Array): Bytes {
  return bytes;
}

/** A browser has no such mark. */
export function forbidTransfer(_bytes: Bytes): void {}

/** A browser collects when the page is idle. */
export function inviteCollection(): void {}
