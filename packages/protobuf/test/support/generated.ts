import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type GenerateOptions, generateFromFiles, writeGenerated } from '@switchyard/protobuf/internal';
import { PROTOS } from './tools.js';

/** Generates the code of some files, and gives each one's module. */
export async function importGenerated(files: string[], options: GenerateOptions = {}, includeDir = PROTOS) {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-'));
  try {
    writeGenerated(folder, generateFromFiles(files, [includeDir], options));
    return await Promise.all(files.map((file) => import(join(folder, file.replace(/proto$/, 'ts')))));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
