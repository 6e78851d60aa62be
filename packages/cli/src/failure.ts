import { StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { OutputClosed, type Terminal } from './terminal.js';

export const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;
export const EXIT_NOT_SERVING = 3;
/** A gRPC status is added to this, as grpcurl does. */
const EXIT_STATUS_BASE = 64;

/** The library's errors name options in code. These are the flags that stand for them. */
const FLAG_HINTS: readonly (readonly [option: string, hint: string])[] = [
  [
    'insecure()',
    'Here, those are --tls and --insecure; for the address of a proxy, --listen-cert and --listen-insecure.',
  ],
  ['needs tls() credentials', 'Here, that is --tls.'],
  ['tls({ ca })', 'Here, that is --ca.'],
  ['tls({ serverName })', 'Here, that is --server-name.'],
  ['wants a client certificate', 'Here, that is --cert and --key, or --pfx.'],
  ['needs its passphrase', 'Set SWITCHYARD_PASSPHRASE; for the address of a proxy, SWITCHYARD_LISTEN_PASSPHRASE.'],
  ['includeDirs', 'Here, that is -I.'],
  ['maxReceiveMessageBytes', 'On this side, that limit is --max-message-bytes.'],
];

/** Ends the command with a message and an exit code of its own. */
export class Failure extends Error {
  readonly exitCode: number;
  /** Further lines, shown under the message. */
  readonly notes: readonly string[];

  constructor(message: string, exitCode: number, notes: readonly string[] = []) {
    super(message);
    this.exitCode = exitCode;
    this.notes = notes;
  }
}

export function usageFailure(message: string): Failure {
  return new Failure(message, EXIT_USAGE);
}

/** Runs a step that can fail only because of what the user gave. */
export async function checkingInput<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw usageFailure(messageOf(error));
  }
}

export function exitCodeOf(error: unknown): number {
  if (error instanceof Failure) return error.exitCode;
  return error instanceof StatusError ? EXIT_STATUS_BASE + error.code : EXIT_FAILURE;
}

/** Says what went wrong, and returns the exit code. */
export function reportFailure(error: unknown, terminal: Terminal): number {
  if (error instanceof OutputClosed) return 0;
  const message = messageOf(error);
  const hints = FLAG_HINTS.filter(([option]) => message.includes(option)).map(([, hint]) => hint);
  const notes = error instanceof Failure ? error.notes : [];
  terminal.note([`error: ${message}`, ...[...notes, ...hints].map((line) => `  ${line}`)]);
  return exitCodeOf(error);
}
