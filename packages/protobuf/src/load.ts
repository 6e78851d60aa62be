import { parseLazily } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { type Conversion, DEFAULT_CONVERSION } from './emit/layout.js';
import { createProto, type Proto } from './proto.js';
import { DiskFinder } from './source/disk.js';
import { fileNameFor } from './source/file-name.js';
import { FileGraph, type Finder, type Source } from './source/graph.js';

/** The form of messages. All but `strict` have the names and meanings that @grpc/proto-loader gives them. */
export interface ConversionOptions {
  /** Keeps field names as they are written, in place of lowerCamelCase. Default: false. */
  readonly keepCase?: boolean | undefined;
  /** How 64-bit integers are received. With `Number`, one that would be rounded is an error. Default: `String`. */
  readonly longs?: StringConstructor | NumberConstructor | BigIntConstructor | undefined;
  /** Whether enum values are received as names or as numbers. Default: `String`. */
  readonly enums?: StringConstructor | NumberConstructor | undefined;
  /** Fills in the fields that were not sent, except for members of a oneof. Default: true. */
  readonly defaults?: boolean | undefined;
  /** Gives each oneof a property that names the member that is set. Default: true. */
  readonly oneofs?: boolean | undefined;
  /** Refuses to send a message that has a key which is not one of its fields. Default: false. */
  readonly strict?: boolean | undefined;
}

/** For `loadProto` and `loadProtoSync`. */
export interface LoadProtoOptions extends ConversionOptions {
  /** Folders in which files and their imports are looked for first. Default: none. */
  readonly includeDirs?: readonly (string | URL)[] | undefined;
}

/** For `parseProto`. */
export interface ParseProtoOptions extends ConversionOptions {
  /** The file's name in errors and in reflection. Default: its package and first service, as in `demo/Echo.proto`. */
  readonly fileName?: string | undefined;
  /** The text of each file that is imported, by the name in the import. The well-known types need no entry. */
  readonly imports?: Readonly<Record<string, string>> | undefined;
}

/**
 * Loads .proto files, given as paths or file URLs, and all that they import.
 *
 * @example
 * const proto = await loadProto('orders.proto', { includeDirs: ['protos'] });
 * const orders = createClient(proto.service('shop.Orders'), channel);
 */
export async function loadProto<Types = unknown>(
  files: string | URL | readonly (string | URL)[],
  options?: LoadProtoOptions,
): Promise<Proto<Types>> {
  return loadProtoSync(files, options);
}

/** Like `loadProto`, for CommonJS and other code that cannot await. */
export function loadProtoSync<Types = unknown>(
  files: string | URL | readonly (string | URL)[],
  options?: LoadProtoOptions,
): Proto<Types> {
  const entries = [files].flat();
  if (entries.length === 0 || !entries.every(isLocation)) {
    throw new TypeError('loadProto needs the path or file URL of a .proto file, or an array of them');
  }
  const checked = options === undefined ? {} : parseLazily(english, loadSchema, options, 'loadProto options');
  const finder = new DiskFinder(checked.includeDirs ?? []);
  const graph = new FileGraph(finder);
  for (const entry of entries) graph.load(finder.entry(entry));
  return createProto(graph.files, checked.keepCase ?? false, conversionOf(checked));
}

/** Like `loadProto`, for the text of a .proto file. It reads no file, so it suits bundled programs. */
export function parseProto<Types = unknown>(text: string, options?: ParseProtoOptions): Proto<Types> {
  if (typeof text !== 'string') throw new TypeError('parseProto needs the text of a .proto file, as a string');
  const checked = options === undefined ? {} : parseLazily(english, parseSchema, options, 'parseProto options');
  const graph = new FileGraph(textFinder(checked.imports ?? {}));
  graph.load(textSource(checked.fileName ?? fileNameFor(text), text));
  return createProto(graph.files, checked.keepCase ?? false, conversionOf(checked));
}

function textFinder(texts: Readonly<Record<string, string>>): Finder {
  return {
    find: (name) => (Object.hasOwn(texts, name) ? textSource(name, texts[name] as string) : undefined),
    adviceFor: () => 'Give its text in the option imports',
  };
}

function textSource(name: string, text: string): Source {
  return { path: name, names: [name], read: () => text };
}

function conversionOf({ longs, enums, defaults, oneofs, strict }: ConversionOptions): Conversion {
  return {
    longs: (longs?.name as Conversion['longs'] | undefined) ?? DEFAULT_CONVERSION.longs,
    enums: (enums?.name as Conversion['enums'] | undefined) ?? DEFAULT_CONVERSION.enums,
    defaults: defaults ?? DEFAULT_CONVERSION.defaults,
    oneofs: oneofs ?? DEFAULT_CONVERSION.oneofs,
    strict: strict ?? DEFAULT_CONVERSION.strict,
  };
}

function isLocation(value: unknown): value is string | URL {
  return value instanceof URL || (typeof value === 'string' && value !== '');
}

function loadSchema(): z.ZodMiniType<LoadProtoOptions> {
  const location = z.custom<string | URL>(isLocation, 'expected a path or a file URL');
  return z.strictObject({ ...conversionShape(), includeDirs: z.optional(z.array(location)) });
}

function parseSchema(): z.ZodMiniType<ParseProtoOptions> {
  return z.strictObject({
    ...conversionShape(),
    fileName: z.optional(z.string().check(z.minLength(1))),
    imports: z.optional(z.record(z.string(), z.string())),
  });
}

function conversionShape(): { [Name in keyof ConversionOptions]-?: z.ZodMiniType<ConversionOptions[Name]> } {
  const oneOf = <T extends { name: string }>(...allowed: T[]): z.ZodMiniType<T | undefined> =>
    z.optional(
      z.custom<T>((value) => allowed.includes(value as T), `expected ${allowed.map(({ name }) => name).join(' or ')}`),
    );
  return {
    keepCase: z.optional(z.boolean()),
    longs: oneOf<NonNullable<ConversionOptions['longs']>>(String, Number, BigInt),
    enums: oneOf<NonNullable<ConversionOptions['enums']>>(String, Number),
    defaults: z.optional(z.boolean()),
    oneofs: z.optional(z.boolean()),
    strict: z.optional(z.boolean()),
  };
}
