import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { transform } from 'esbuild';
import { furnish, type Sample } from './manual.js';
import { outputOf, typeCheck } from './programs.js';
import { installedWith, publicPackages, repositoryRoot, workspacePackages } from './workspace.js';

type Program = Pick<Sample, 'place' | 'code'>;

/** A user's folder, without the wait for an install. */
export interface LinkedApplication {
  readonly folder: string;
  /** Saves the program as JavaScript, and gives the file's name. */
  save(program: Program): Promise<string>;
  /** Gives what the program printed. */
  run(program: Program, ...args: string[]): Promise<string>;
  typeCheck(programs: readonly Program[]): Promise<void>;
  remove(): Promise<void>;
}

function fileNameOf({ place }: Program, extension: string): string {
  return `${place.replace(/\W+/g, '-')}.${extension}`;
}

/** Its `node_modules` links to our packages as they were built, and to whatever any of them has installed. */
export async function linkedApplication(): Promise<LinkedApplication> {
  await mkdir(join(repositoryRoot, 'node_modules/.cache'), { recursive: true });
  const folder = await mkdtemp(join(repositoryRoot, 'node_modules/.cache/application-'));
  await furnish(folder);
  await linkPackages(folder);
  const save = async (program: Program): Promise<string> => {
    const { code } = await transform(program.code, { loader: 'ts', target: 'node20' });
    await writeFile(join(folder, fileNameOf(program, 'mjs')), code);
    return fileNameOf(program, 'mjs');
  };
  return {
    folder,
    save,
    run: async (program, ...args) => outputOf(process.execPath, [await save(program), ...args], folder),
    async typeCheck(programs) {
      for (const program of programs) await writeFile(join(folder, fileNameOf(program, 'mts')), program.code);
      const files = programs.map((program) => fileNameOf(program, 'mts'));
      await typeCheck(folder, files, { skipLibCheck: true });
    },
    remove: () => rm(folder, { recursive: true }),
  };
}

async function linkPackages(folder: string): Promise<void> {
  const links = new Map(publicPackages().map((each) => [each.manifest.name, each.folder]));
  for (const { manifest, folder: owner } of workspacePackages()) {
    for (const name of [...installedWith(manifest), ...Object.keys(manifest.devDependencies ?? {})]) {
      if (!links.has(name)) links.set(name, join(owner, 'node_modules', name));
    }
  }
  for (const [name, target] of links) {
    await mkdir(dirname(join(folder, 'node_modules', name)), { recursive: true });
    await symlink(target, join(folder, 'node_modules', name));
  }
}
