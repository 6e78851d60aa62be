import type { Untyped } from './untyped.js';

/** The error for a part of grpc-js that is left out. */
export function unsupported(what: string): Error {
  return new Error(
    `${what} is not supported by @switchyard/drop-in, which is installed in place of @grpc/grpc-js. ` +
      'Do without it, or remove the override from package.json to go back to grpc-js.',
  );
}

/** Every name in it throws when it is read. What loaders and loggers ask of any object is simply absent. */
export const experimental: Readonly<Record<string, never>> = new Proxy(
  {},
  {
    get(target, name) {
      if (typeof name === 'symbol' || name in target || /^(_|\$|then$|toJSON$)/.test(name))
        return Reflect.get(target, name);
      throw unsupported(`experimental.${name}`);
    },
  },
);

/** ORCA load reporting is left out, so this cannot be constructed. */
export class ServerMetricRecorder {
  [member: string]: Untyped;

  constructor() {
    throw unsupported('ServerMetricRecorder (ORCA load reporting)');
  }
}

/** Throws, as in grpc-js. */
export function load(..._ignored: unknown[]): never {
  throw new Error('Not available in this library. Use @grpc/proto-loader and loadPackageDefinition instead');
}
