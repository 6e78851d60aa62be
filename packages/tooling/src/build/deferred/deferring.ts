// An ES module can load code later and yet synchronously in one way that bundlers follow: through a CommonJS file
// that requires it. So each part becomes such a file, and the rest of the package gets stand-ins for its functions.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative, sep } from 'node:path';
import { build, type Metafile, type Plugin } from 'esbuild';
import { repositoryRoot, workspacePackages } from '../../workspace.js';
import { type Factory, toFactory } from './factory.js';
import { DEFERRED_BUILT_INS, PARTS, type Part } from './parts.js';

const FUNCTION = /^(?:export (?:async function|function|class) |exports\.)(\w+)/gm;
/** The stand-ins are in a chunk. */
const FROM_CHUNK = '../deferred';
/** A part's file is named for its content, so a process never takes in one of a version that was installed under it. */
const LOAD = `function load(read) {
  try {
    return read();
  } catch (cause) {
    if (cause.code !== "MODULE_NOT_FOUND" && cause.code !== "ENOENT") throw cause;
    throw new Error("a file of @switchyard/grpc is missing: if the package was replaced or removed while this process ran, restart the process", { cause });
  }
}
`;

export interface Deferred {
  /** For the package's own build. */
  readonly plugin: Plugin;
  readonly inputs: Metafile['inputs'];
}

/** By the part's name. */
type Factories = ReadonlyMap<string, Factory>;

const fromRoot = (path: string): string => relative(repositoryRoot, path).replaceAll(sep, '/');
const partOf = (module: string): Part | undefined => PARTS.find(({ modules }) => modules.includes(module));
/** Each module has one export in its part, since two of them may use the same name. */
const keyOf = (module: string, name: string): string => `${name}_${partOf(module)?.modules.indexOf(module)}`;

/** Writes the parts into `dist/deferred`. */
export async function buildDeferred(dist: string): Promise<Deferred> {
  const write = (name: string, text: string): void => writeFileSync(join(dist, 'deferred', `${name}.cjs`), text);
  const built = await Promise.all(PARTS.map(async (part) => ({ part, ...(await buildPart(part)) })));
  mkdirSync(join(dist, 'deferred'), { recursive: true });
  for (const loader of new Set(PARTS.map((part) => part.loader))) {
    let code = LOAD;
    for (const { part, factory } of built.filter((each) => each.part.loader === loader)) {
      const file = `${part.name}-${createHash('sha256').update(factory.code).digest('hex').slice(0, 8)}`;
      write(file, factory.code);
      code += `exports.${part.name} = () => load(() => require("./${file}.cjs"));\n`;
    }
    write(loader, code);
  }
  const plugin = standingIn(new Map(built.map(({ part, factory }) => [part.name, factory])));
  return { plugin, inputs: Object.assign({}, ...built.map(({ inputs }) => inputs)) };
}

async function buildPart(part: Part): Promise<{ factory: Factory; inputs: Metafile['inputs'] }> {
  const exports = part.modules.map((module) => {
    const names = functionsOf(module).map((name) => `${name} as ${keyOf(module, name)}`);
    return `export { ${names.join(', ')} } from '${module.startsWith('zod/') ? '' : './'}${module}';`;
  });
  const handingIn: Plugin = {
    name: 'handing-in',
    setup(builder) {
      builder.onResolve({ filter: /./ }, async ({ path, resolveDir, kind, pluginData }) => {
        if (pluginData === 'resolving' || part.modules.includes(path)) return undefined;
        if (kind === 'dynamic-import') throw new Error(`The part ${part.name} cannot import() ${path}`);
        if (isBuiltin(path) || partOf(path) !== undefined) return { external: true, sideEffects: false };
        const found = await builder.resolve(path, { resolveDir, kind, pluginData: 'resolving' });
        return part.files.test(fromRoot(found.path)) ? found : { path: found.path, external: true, sideEffects: false };
      });
    },
  };
  const { outputFiles, metafile } = await build({
    absWorkingDir: repositoryRoot,
    stdin: { contents: exports.join('\n'), resolveDir: repositoryRoot },
    tsconfig: join(repositoryRoot, 'tsconfig.base.json'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    write: false,
    metafile: true,
    plugins: [handingIn],
  });
  return { factory: toFactory(outputFiles[0]?.text ?? ''), inputs: metafile.inputs };
}

function functionsOf(module: string): string[] {
  if (isBuiltin(module)) {
    const members = Object.entries(process.getBuiltinModule(module) ?? {});
    return members.filter(([, value]) => typeof value === 'function').map(([name]) => name);
  }
  if (module === 'zod/mini') return usedOfZod();
  if (module.startsWith('zod/')) return ['default'];
  return namesIn(readFileSync(join(repositoryRoot, module), 'utf8'), FUNCTION);
}

let zodNames: string[] | undefined;

function usedOfZod(): string[] {
  const sourcesIn = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => readFileSync(join(folder, name), 'utf8'));
  zodNames ??= namesIn(
    workspacePackages()
      .flatMap(({ sourceFolder }) => sourcesIn(sourceFolder))
      .filter((source) => source.includes("as z from 'zod/mini'"))
      .join('\n'),
    /\bz\s*\.(?!output|input|infer)([a-z_]\w*)[(<]/g,
  );
  return zodNames;
}

function namesIn(source: string, pattern: RegExp): string[] {
  return [...new Set(Array.from(source.matchAll(pattern), ([, name]) => name as string))];
}

/** The module that loads a part, once, and hands it its imports. */
function openerOf(name: string, factories: Factories): string {
  const { imports, needs } = factories.get(name) as Factory;
  const { loader } = PARTS.find((part) => part.name === name) as Part;
  return `${imports.join('\n')}
    import { ${name} as $require } from '${FROM_CHUNK}/${loader}.cjs';
    let $part;
    export function ${name}Part() { return $part ??= $require()({ ${needs.join(', ')} }); }`;
}

/** A function's stand-in has its `name` and `length`, and is `async` if it is. */
function standInsOf(module: string, factories: Factories): string {
  const part = partOf(module);
  const standIns = functionsOf(module).map((name) => {
    const real = part ? `${part.name}Part().${keyOf(module, name)}` : `process.getBuiltinModule('${module}').${name}`;
    const own = /^(default|enum)$/.test(name) ? `_${name}_` : name;
    const { params = [], async } = (part && factories.get(part.name)?.functions.get(keyOf(module, name))) ?? {};
    const optional = params.findIndex(({ type }) => type === 'AssignmentPattern' || type === 'RestElement');
    const counted = params.slice(0, optional < 0 ? undefined : optional).map((_, i) => `_${i}`);
    return `${async ? 'async ' : ''}function ${own}(${counted}) {
        const real = ${real};
        return new.target ? new real(...arguments) : real(...arguments);
      }
      export { ${own} as ${name} };`;
  });
  return [part ? `import { ${part.name}Part } from 'part:${part.name}';` : '', ...standIns].join('\n');
}

function standingIn(factories: Factories): Plugin {
  return {
    name: 'standing-in',
    setup(builder) {
      const resolveDir = repositoryRoot;
      builder.onResolve({ filter: /^\.\.\/deferred\/\w+\.cjs$/ }, () => ({ external: true, sideEffects: false }));
      builder.onResolve({ filter: /^part:/ }, ({ path }) => ({ path: path.slice('part:'.length), namespace: 'part' }));
      builder.onResolve({ filter: /^(zod\/|node:)/ }, ({ path }) =>
        partOf(path) || DEFERRED_BUILT_INS.includes(path) ? { path, namespace: 'stand-in' } : undefined,
      );
      builder.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => ({
        contents: openerOf(path, factories),
        resolveDir,
      }));
      builder.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({
        contents: standInsOf(path, factories),
        resolveDir,
      }));
      builder.onLoad({ filter: /\.(ts|cjs)$/, namespace: 'file' }, ({ path }) =>
        partOf(fromRoot(path)) ? { contents: standInsOf(fromRoot(path), factories), loader: 'js' } : undefined,
      );
    },
  };
}
