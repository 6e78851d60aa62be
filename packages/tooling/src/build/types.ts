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
const DISPOSABLE_TYPES = '/// <reference lib="esnext.disposable" />\n';
const NODE_TYPES = '/// <reference types="node" />\n';
/** These must not bring Node's globals into a page, where they would change `setTimeout` and promise a `Buffer`. */
const PAGE_ENTRIES = ['web', 'wire'];
/** The declarations of `web` pass by a few of Node's types, which a page neither has nor meets. */
const NODE_IMPORT = /^(?=(?:import|export) .* from 'node:)/gm;

/** `export *` leaves it out, and an ES module cannot take it from CommonJS's declarations. */
const DEFAULT_EXPORT = /^export (?:default |(\{[^}]*\bdefault\b[^}]*\}))/m;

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

interface Declarations {
  readonly text: string;
  readonly imports: readonly string[];
}

/** Modules are named here by their path from the repository's root, without an extension. */
function collectDeclarations(target: Package, emitted: string): void {
  const write = (name: string, text: string): void => {
    const file = join(target.folder, 'dist', `${name}.d.ts`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  };
  const entries = Object.entries(exportedModules(target)).map(([name, source]) => {
    const module = relative(repositoryRoot, source).replaceAll(sep, '/').replace(/\.ts$/, '');
    const found = DEFAULT_EXPORT.exec(readFileSync(source, 'utf8'));
    // The names beside it are repeated, or attw takes the default for the only export.
    const lists = found === null ? ['*'] : ['*', found[1] ?? '{ default }'];
    const text = lists.map((list) => `export ${list} from './types/${module}.js';\n`).join('');
    const references = (PAGE_ENTRIES.includes(name) ? '' : NODE_TYPES) + DISPOSABLE_TYPES;
    for (const form of ['.', 'cjs']) write(`${form}/${name}`, references + text);
    return module;
  });
  const modules = reachedFrom(entries, target, emitted);
  const foreign = leaningOnOtherPackages(modules);
  for (const [module, { text }] of modules) {
    // A class that is declared twice is two types, so the ES modules take CommonJS's declarations where they can.
    const shared = posix.relative(posix.dirname(`types/${module}`), `cjs/types/${module}.js`);
    write(`cjs/types/${module}`, text);
    write(`types/${module}`, foreign.has(module) || DEFAULT_EXPORT.test(text) ? text : `export * from '${shared}';\n`);
  }
}

function reachedFrom(entries: string[], { manifest }: Package, emitted: string): Map<string, Declarations> {
  const installed = installedWith(manifest);
  const sources = sourcePaths();
  const reached = new Set(entries);
  const modules = new Map<string, Declarations>();
  for (const module of reached) {
    const imports: string[] = [];
    const follow = (specifier: string): string => {
      if (specifier.startsWith('node:') || installed.includes(packageNameOf(specifier))) {
        imports.push(specifier);
        return specifier;
      }
      const path = specifier.startsWith('.') ? posix.join(posix.dirname(module), specifier) : sources.get(specifier);
      if (path === undefined) throw new Error(`The types of ${module} need ${specifier}, which users will not have`);
      const imported = posix.normalize(path).replace(/\.[jt]s$/, '');
      reached.add(imported);
      imports.push(imported);
      return `./${posix.relative(posix.dirname(module), imported)}.js`;
    };
    const rewrite = (line: string): string =>
      /^\s*(\/?\*|\/\/)/.test(line) ? line : line.replace(IMPORTED_NAME, (_all, _quote, to) => `'${follow(to)}'`);
    const lines = readFileSync(join(emitted, `${module}.d.ts`), 'utf8').split('\n');
    const text = lines.map(rewrite).join('\n');
    modules.set(module, { text: text.replace(NODE_IMPORT, '// @ts-ignore\n'), imports });
  }
  return modules;
}

/** Another package may have two sets of types, and an application must meet the set of its own module system. */
function leaningOnOtherPackages(modules: ReadonlyMap<string, Declarations>): Set<string> {
  const isOther = (name: string): boolean => !modules.has(name) && !/^(node:|@switchyard\/)/.test(name);
  const leaning = new Set([...modules.values()].flatMap(({ imports }) => imports.filter(isOther)));
  for (const name of leaning) {
    for (const [module, { imports }] of modules) if (imports.includes(name)) leaning.add(module);
  }
  return leaning;
}
