import { conformanceCases, type Subject } from '@switchyard/conformance';
import { test } from 'vitest';

export function testCases(subject: Subject): void {
  for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip: Boolean(skip) }, run);
}
