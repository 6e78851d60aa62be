import { LogVerbosity } from './constants.js';

const METHODS = ['debug', 'info', 'error'] as const;

function prefixed(letter: string): Console['error'] {
  return (first, ...rest) => console.error(`${letter} ${first}`, ...rest);
}

function verbosityFromEnvironment(): LogVerbosity {
  const name = (process.env.GRPC_NODE_VERBOSITY ?? process.env.GRPC_VERBOSITY ?? '').toUpperCase();
  const level: unknown = LogVerbosity[name as keyof typeof LogVerbosity];
  return typeof level === 'number' ? level : LogVerbosity.ERROR;
}

let logger: Partial<Console> = { debug: prefixed('D'), info: prefixed('I'), error: prefixed('E') };
let verbosity = verbosityFromEnvironment();

/** Where the library's log goes. A severity whose method is missing goes to `error`. */
export function setLogger(replacement: Partial<Console>): void {
  logger = replacement;
}

/** The default is `GRPC_VERBOSITY`, or else ERROR. */
export function setLogVerbosity(least: LogVerbosity): void {
  verbosity = least;
}

export function log(severity: Exclude<LogVerbosity, LogVerbosity.NONE>, ...parts: unknown[]): void {
  if (severity >= verbosity) (logger[METHODS[severity]] ?? logger.error)?.apply(logger, parts);
}
