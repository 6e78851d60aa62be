import { execFile } from 'node:child_process';
import { copyFile, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { compile, repositoryRoot } from '@switchyard/tooling';
import { ECHO_PROTO, ORDERS_PROTO } from '../peers/library.js';

export interface PlainCodec {
  encode(message: unknown): Uint8Array;
  decode(bytes: Uint8Array): unknown;
}

/** One library's codecs for the small message and for the one of fifty fields. */
export type Codecs = Readonly<Record<'Note' | 'Order', PlainCodec>>;

/** The other generators are installed for the tests of this package. */
const TOOLS = join(repositoryRoot, 'packages/protobuf/node_modules');

const PLUGINS = [
  { local: [process.execPath, join(repositoryRoot, 'dist/protoc-gen.js')], out: 'ours' },
  { local: 'protoc-gen-es', out: 'es', opt: 'target=ts' },
  { local: 'protoc-gen-ts_proto', out: 'ts-proto', opt: ['forceLong=string', 'outputServices=false'] },
];

const ENTRY = `
  import { fromBinary, toBinary } from '@bufbuild/protobuf';
  import { NoteSchema } from './es/echo_pb.js';
  import { OrderSchema } from './es/orders_pb.js';
  import { Note } from './ours/echo.js';
  import { Order } from './ours/orders.js';
  import { Note as TsNote } from './ts-proto/echo.js';
  import { Order as TsOrder } from './ts-proto/orders.js';

  const es = (type) => ({ encode: (message) => toBinary(type, message), decode: (bytes) => fromBinary(type, bytes) });
  const ts = (type) => ({ encode: (message) => type.encode(message).finish(), decode: (bytes) => type.decode(bytes) });
  export default {
    'switchyard generate': { Note, Order },
    'protobuf-es': { Note: es(NoteSchema), Order: es(OrderSchema) },
    'ts-proto': { Note: ts(TsNote), Order: ts(TsOrder) },
  };`;

/** The codecs of each library, by its name. Ours come first. */
export async function loadSubjects(): Promise<Record<string, Codecs>> {
  return { ...(await generate()), protobufjs: loadProtobufjs() };
}

async function generate(): Promise<Record<string, Codecs>> {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
  try {
    for (const file of [ECHO_PROTO, ORDERS_PROTO]) await copyFile(file, join(folder, basename(file)));
    const env = { ...process.env, PATH: join(TOOLS, '.bin') + delimiter + process.env.PATH };
    const template = JSON.stringify({ version: 'v2', plugins: PLUGINS });
    await promisify(execFile)('buf', ['generate', '--template', template], { cwd: folder, env });
    await symlink(TOOLS, join(folder, 'node_modules'));
    await writeFile(join(folder, 'codecs.ts'), ENTRY);
    return (await import(pathToFileURL(await compile(pathToFileURL(join(folder, 'codecs.ts')))).href)).default;
  } finally {
    await rm(folder, { recursive: true });
  }
}

function loadProtobufjs(): Codecs {
  const protobuf: typeof import('protobufjs') = createRequire(`${TOOLS}/`)('protobufjs');
  const root = protobuf.loadSync([ECHO_PROTO, ORDERS_PROTO]);
  const codecOf = (name: string): PlainCodec => {
    const type = root.lookupType(name);
    return { encode: (message) => type.encode(message as object).finish(), decode: (bytes) => type.decode(bytes) };
  };
  return { Note: codecOf('demo.Note'), Order: codecOf('bench.Order') };
}
