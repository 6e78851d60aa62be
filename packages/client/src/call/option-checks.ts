import { printable, warnOnce } from '@switchyard/core/internal';
import type { CallOptions } from '../api/call-options.js';

const OPTIONS: Readonly<Record<Exclude<keyof CallOptions, 'wasRequestCompressed'>, readonly string[]>> = {
  // Beside each stand its names in other libraries.
  signal: ['abortSignal'],
  timeoutMs: ['deadlineMs'],
  parent: ['context'],
  metadata: ['headers', 'header', 'meta'],
  values: ['contextValues'],
  waitForReady: [],
  compression: ['sendCompression'],
  callCredentials: ['credentials'],
  borrowMessages: [],
  onHeaders: ['onHeader'],
  onTrailers: ['onTrailer'],
  maxReceiveMessageBytes: ['readMaxBytes'],
  maxSendMessageBytes: ['writeMaxBytes'],
  maxMetadataBytes: [],
};

/** Calls are too frequent for a schema. This throws only for the slips that would lose a deadline, or leak a token. */
export function checkCallOptions(options: CallOptions): void {
  if (typeof options !== 'object' || Symbol.iterator in options) {
    throw new TypeError('pass an object, such as { metadata, timeoutMs }');
  }
  // By its shape, which a spread keeps, and which a context from another copy of the library has too.
  if (options.wasRequestCompressed !== undefined) {
    throw new TypeError("a handler's context would pass its caller's metadata on; write { parent: context }");
  }
  const { deadline, timeout } = options as { deadline?: unknown; timeout?: unknown };
  if (deadline !== undefined || timeout !== undefined) {
    const name = deadline === undefined ? 'timeout' : 'deadline';
    throw new TypeError(`there is no option "${name}"; use timeoutMs, or in a handler { parent: context }`);
  }
  for (const name in options) {
    if (!Object.hasOwn(OPTIONS, name) && options[name as keyof CallOptions] !== undefined) warnOnce(name, ignored);
  }
}

function ignored(name: string): string {
  return `Switchyard has no call option "${printable(name)}", and ignores it: ${adviceFor(name)}`;
}

function adviceFor(name: string): string {
  if (name === 'interceptors') return 'give them to createClient() or createChannel()';
  // Without regard to case or to the order of letters.
  const letters = (text: string): string => [...text.toLowerCase().replaceAll('_', '')].sort().join('');
  const meant = Object.entries(OPTIONS).find((names) => names.flat().map(letters).includes(letters(name)));
  return meant === undefined ? `the options are ${Object.keys(OPTIONS).join(', ')}` : `use "${meant[0]}"`;
}
