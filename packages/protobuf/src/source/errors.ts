import { printable } from '@switchyard/core/internal';

export function errorIn(label: string, line: number | undefined, problem: string, cause?: unknown): Error {
  const place = line === undefined ? label : `${label}:${line}`;
  return new Error(printable(`${place}: ${problem}`), cause === undefined ? undefined : { cause });
}
