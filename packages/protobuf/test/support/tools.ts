import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { create, createFileRegistry, fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { onTestFinished } from 'vitest';

export const PROTOS = fileURLToPath(new URL('../protos', import.meta.url));
/** Valid files that use the corners of the language. */
export const UNUSUAL = fileURLToPath(new URL('../unusual', import.meta.url));

// The workspace's first: protoc-gen-es brings an old tsc of its own.
const BINS = ['../../../../node_modules/.bin', '../../node_modules/.bin'];
const PATH = [...BINS.map((path) => fileURLToPath(new URL(path, import.meta.url))), process.env.PATH].join(delimiter);

/** Runs an installed tool, and returns its standard output. */
export async function runTool(name: string, args: string[], cwd = PROTOS): Promise<Buffer> {
  const options = { cwd, env: { ...process.env, PATH }, encoding: 'buffer', maxBuffer: 2 ** 24 } as const;
  const { stdout } = await promisify(execFile)(name, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** The test protos, as buf's compiler sees them. */
export async function compileWithBuf() {
  const set = await runTool('buf', ['build', '--as-file-descriptor-set', '--exclude-source-info', '-o', '-']);
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, set));
}

export function toDescriptorSet(descriptors: readonly Uint8Array[]) {
  const file = descriptors.map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes));
  return create(FileDescriptorSetSchema, { file });
}

/** A folder with these files, which lasts as long as the test. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
