import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const repositoryRoot: string = fileURLToPath(new URL('../../../', import.meta.url));

type Versions = Readonly<Record<string, string>>;

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly private?: boolean;
  readonly exports?: Readonly<
    Record<string, string | { readonly default: string; readonly browser?: { readonly default: string } }>
  >;
  readonly typesVersions?: { readonly '*': Readonly<Record<string, readonly string[]>> };
  readonly bin?: Versions;
  readonly dependencies?: Versions;
  readonly optionalDependencies?: Versions;
  readonly peerDependencies?: Versions;
  readonly devDependencies?: Versions;
}

export interface Package {
  readonly folder: string;
  readonly sourceFolder: string;
  readonly manifest: Manifest;
}

/** `@switchyard/grpc`, the all-in-one. */
export function rootPackage(): Package {
  return { ...packageIn(repositoryRoot), sourceFolder: join(repositoryRoot, 'packages/bundle/src') };
}

/** Every package but the root. */
export function workspacePackages(root: string = repositoryRoot): Package[] {
  const within = (group: string): string[] => readdirSync(join(root, group)).map((name) => join(group, name));
  return ['registry', 'conformance', ...within('transports'), ...within('packages')]
    .map((folder) => join(root, folder))
    .filter((folder) => existsSync(join(folder, 'package.json')))
    .map(packageIn);
}

export function publicPackages(): Package[] {
  return [rootPackage(), ...workspacePackages().filter(({ manifest }) => !manifest.private)];
}

/** The drop-in is, as grpc-js is: `import` and `require` must give the one object that tracers patch. */
export function isCommonJsOnly({ manifest }: Package): boolean {
  const entry = manifest.exports?.['.'];
  return typeof entry === 'object' && entry.default.startsWith('./dist/cjs/');
}

/** The packages that are there beside this one once it is installed. */
export function installedWith(manifest: Manifest): string[] {
  return Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies, ...manifest.peerDependencies });
}

/** The source file behind each `@switchyard/...` name, from the repository's root. */
export function sourcePaths(): Map<string, string> {
  const { paths } = JSON.parse(readFileSync(join(repositoryRoot, 'tsconfig.base.json'), 'utf8')).compilerOptions;
  return new Map(Object.entries<[string]>(paths).map(([name, [path]]) => [name, path]));
}

/** Finds the names in `from '...'` and `import('...')`, as its second group. */
export const IMPORTED_NAME = /(?<=\bfrom |\bimport[ (])(['"])([\w@.][^'"\s]*)\1/g;

/** `zod` for `zod/mini`, `@grpc/grpc-js` for `@grpc/grpc-js/build/src/call`. */
export function packageNameOf(specifier: string): string {
  return specifier
    .split('/')
    .slice(0, specifier.startsWith('@') ? 2 : 1)
    .join('/');
}

function packageIn(folder: string): Package {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return { folder, sourceFolder: join(folder, 'src'), manifest };
}
