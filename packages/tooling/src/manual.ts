import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { makeCertificates } from './certificates.js';
import { repositoryRoot, workspacePackages } from './workspace.js';

export interface Page {
  /** From the repository's root. */
  readonly path: string;
  readonly text: string;
}

/** A fenced block of TypeScript or JavaScript. */
export interface Sample {
  /** The page and the line. */
  readonly place: string;
  /** The word after the language: CONTRIBUTING.md lists them. */
  readonly kind: string;
  readonly code: string;
}

/** `root` is a checkout of this repository, at any commit. */
export function manualPages(root: string = repositoryRoot): Page[] {
  const inFolder = (folder: string): string[] => readdirSync(folder).map((name) => join(folder, name));
  const readmes = workspacePackages(root).map(({ folder }) => join(folder, 'README.md'));
  return [...inFolder(root), ...inFolder(join(root, 'docs')), ...readmes]
    .filter((file) => file.endsWith('.md') && existsSync(file))
    .map((file) => ({ path: relative(root, file), text: readFileSync(file, 'utf8') }));
}

export function samplesOf({ path, text }: Page): Sample[] {
  return [...text.matchAll(/^( *)```(?:ts|js|typescript|javascript)\b *(.*)\n([\s\S]*?)^ *```$/gm)].map((match) => ({
    place: `${path}:${text.slice(0, match.index).split('\n').length}`,
    kind: match[2] as string,
    code: match[3] as string,
  }));
}

/** Puts there the files that samples take for granted. */
export async function furnish(folder: string): Promise<void> {
  const { ca, server, client } = makeCertificates();
  const files = {
    'ca.pem': ca,
    'server.pem': server.cert,
    'server.key': server.key,
    'client.pem': client.cert,
    'client.key': client.key,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  await copyFile(join(repositoryRoot, 'packages/examples/src/echo.proto'), join(folder, 'echo.proto'));
}
