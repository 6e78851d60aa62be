import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot } from '../../workspace.js';

/** The files, and folders, that declare all that passes between the page's client and any other code. */
const BOUNDARY = [
  'packages/client/src/api/',
  'packages/core/src/buffers/pool.ts',
  'packages/core/src/buffers/readable-buffer.ts',
  'packages/core/src/call/context-values.ts',
  'packages/core/src/call/interceptor.ts',
  'packages/core/src/contract/',
  'packages/core/src/values/',
  'registry/src/address.ts',
  'registry/src/registry.ts',
];

/** What the language itself calls, beside the methods that symbols name. */
const PROTOCOLS = ['constructor', 'next', 'return', 'then', 'toString', 'toJSON'];

/** Every word of the boundary's code. A member with any other name is reached only from within the bundle. */
export function publicNames(): Set<string> {
  const files = BOUNDARY.flatMap((path) =>
    path.endsWith('/') ? readdirSync(join(repositoryRoot, path)).map((name) => path + name) : path,
  );
  const code = files.map((file) => readFileSync(join(repositoryRoot, file), 'utf8')).join('\n');
  return new Set([...PROTOCOLS, ...(code.replace(/\/\*.*?\*\/|^\s*\/\/[^\n]*/gms, '').match(/\w+/g) ?? [])]);
}

/** The platform's objects that the client uses. */
const PLATFORM = `AbortController AbortSignal Array ArrayBuffer DataView Date Error EventTarget Function Headers JSON Map Math
  MessageChannel MessageEvent MessagePort Number Object Promise ReadableStream ReadableStreamDefaultReader Reflect RegExp
  Response Set String Symbol TextDecoder TextEncoder Uint8Array URL console`;
/** What reflection does not show: a WebSocket's members, and those of options and results. */
const UNSEEN = `send readyState onopen onclose binaryType method redirect cause stack fatal ignoreBOM done value written now
  enumerable writable configurable getRandomValues location`;

export function platformNames(): string[] {
  const objects = PLATFORM.split(/\s+/).map((name) => Reflect.get(globalThis, name));
  const prototypes = [...objects, Object.getPrototypeOf(Uint8Array)].map(({ prototype }) => prototype ?? {});
  return [...[...objects, ...prototypes].flatMap(Object.getOwnPropertyNames), ...UNSEEN.split(/\s+/)];
}
