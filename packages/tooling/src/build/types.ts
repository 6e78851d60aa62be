import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';
import {
  IMPORTED_NAME,
  installedWith,
  type Package,
  packageNameOf,
  repositoryRoot,
  sourcePaths,
} from '../workspace.js';
import { exportedModules } from './entries.js';

/** So that the declarations work whatever the application's `types` and `lib` say. */
const REFERENCES = '/// <reference types="node" />\n/// <reference lib="esnext.disposable" />\n';

/** Runs the compiler once, then gives each package the declarations that its exports reach. */
export function buildTypes(packages: readonly Package[]): void {
  const emitted = mkdtempSync(join(repositoryRoot, 'node_modules/.cache/switchyard/types-'));
  try {
    emitDeclarations(
      packages.flatMap((each) => Object.values(exportedModules(each))),
      emitted,
    );
    for (const each of packages) collectDeclarations(each, emitted);
  } finally {
    rmSync(emitted, { recursive: true });
  }
}

function emitDeclarations(files: string[], outDir: string): void {
  const project = join(outDir, 'tsconfig.json');
  const compilerOptions = {
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    rootDir: repositoryRoot,
    outDir,
  };
  writeFileSync(
    project,
    JSON.stringify({ extends: join(repositoryRoot, 'tsconfig.base.json'), compilerOptions, files }),
  );
  const compiler = join(repositoryRoot, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', project], { stdio: 'inherit' });
}

/** Modules are named here by their path from the repository's root, without an extension. */
function collectDeclarations(target: Package, emitted: string): void {
  const installed = installedWith(target.manifest);
  const sources = sourcePaths();
  const reached = new Set<string>();
  const write = (name: string, text: string): void => {
    const file = join(target.folder, 'dist', `${name}.d.ts`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  };
  const follow = (importer: string, specifier: string): string => {
    if (specifier.startsWith('node:') || installed.includes(packageNameOf(specifier))) return specifier;
    const path = specifier.startsWith('.') ? posix.join(posix.dirname(importer), specifier) : sources.get(specifier);
    if (path === undefined) throw new Error(`The types of ${importer} need ${specifier}, which users will not have`);
    const imported = posix.normalize(path).replace(/\.[jt]s$/, '');
    reached.add(imported);
    return `./${posix.relative(posix.dirname(importer), imported)}.js`;
  };

  for (const [name, source] of Object.entries(exportedModules(target))) {
    const module = relative(repositoryRoot, source).replaceAll(sep, '/').replace(/\.ts$/, '');
    reached.add(module);
    write(name, `${REFERENCES}export * from './types/${module}.js';\n`);
  }
  for (const module of reached) {
    const lines = readFileSync(join(emitted, `${module}.d.ts`), 'utf8').split('\n');
    const rewrite = (line: string): string =>
      /^\s*(\/?\*|\/\/)/.test(line)
        ? line
        : line.replace(IMPORTED_NAME, (_all, _quote, to) => `'${follow(module, to)}'`);
    write(`types/${module}`, lines.map(rewrite).join('\n'));
  }
}
