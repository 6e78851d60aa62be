import { conformanceCases, type Subject } from '@switchyard/conformance';
import { test } from 'vitest';

export function testCases(subject: Subject, names = /./): void {
  for (const { name, skip, run } of conformanceCases(subject)) {
    if (names.test(name)) test(name, { skip: Boolean(skip) }, run);
  }
}

/** The cases in which calls have to queue when a server takes few streams at a time. */
export const QUEUEING = /^load-(parallel|one-at-a-time)$/;
/** The cases that depend on how much room a link has. */
export const SQUEEZED = /^(flow-|mixture|message-sizes|limit-metadata)/;
