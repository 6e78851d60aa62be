import { copyOf } from '../util/bytes.js';

const NAME = /^[0-9a-z_.-]+$/i;
const TEXT = /^(?:[\x21-\x7e](?:[\x20-\x7e]*[\x21-\x7e])?)?$/;

/** Set by the library, or forbidden by HTTP/2. They are refused on every transport, so that none behaves differently. */
const RESERVED_NAMES = new Set([
  'connection',
  'content-length',
  'content-type',
  'grpc-accept-encoding',
  'grpc-encoding',
  'grpc-message',
  'grpc-message-type',
  'grpc-status',
  'grpc-timeout',
  'host',
  'keep-alive',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
]);

/** Whether a lower-case name belongs to the protocol, and so is never metadata. */
export function isReservedName(name: string): boolean {
  return RESERVED_NAMES.has(name);
}

export function isBinaryName(name: string): boolean {
  return name.endsWith('-bin');
}

// Programs use the same few names on every call, so each is checked once.
const checkedNames = new Map<string, string>();
const MAX_CHECKED_NAMES = 1024;

/** Returns the name in lower case, or throws if an application may not send it. */
export function checkName(name: string): string {
  const known = checkedNames.get(name);
  if (known !== undefined) return known;
  if (typeof name !== 'string' || !NAME.test(name)) {
    throw new TypeError(`Invalid metadata name ${JSON.stringify(name)}: use only 0-9, a-z, "-", "_" and "."`);
  }
  const folded = name.toLowerCase();
  if (isReservedName(folded)) {
    throw new TypeError(`The metadata name "${folded}" is reserved for the protocol: choose another name`);
  }
  if (checkedNames.size < MAX_CHECKED_NAMES) checkedNames.set(name, folded);
  return folded;
}

/** Returns the value to store, which for bytes is a copy. Errors leave the value out: it may be a secret. */
export function checkValue(name: string, value: unknown): string | Uint8Array {
  if (value === undefined) throw new TypeError(`Invalid value for metadata "${name}": it is undefined`);
  if (isBinaryName(name)) {
    if (value instanceof Uint8Array) return copyOf(value, 0, value.length);
    throw new TypeError(`Invalid value for metadata "${name}": a name that ends in -bin takes a Uint8Array`);
  }
  if (typeof value === 'string' && TEXT.test(value)) return value;
  throw new TypeError(
    `Invalid value for metadata "${name}": use a string of printable ASCII with no space at either end, ` +
      `or send bytes as "${name}-bin"`,
  );
}
