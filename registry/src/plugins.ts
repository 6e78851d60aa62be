// Plugins as modules, on Node. Nothing here is public: it may change in any release.
import type { TransportProvider } from '@switchyard/core';
import { messageOf, printable, sharedAcrossCopies } from '@switchyard/core/internal';
import { createRegistry, type Registry } from './registry.js';
import { asYielding } from './yielding.js';

const VARIABLE = 'SWITCHYARD_PLUGINS';
/** What `import` would match in a package's `exports`. */
const CONDITIONS = ['node', 'import', 'default'];

/** What a plugin module exports. */
export interface Plugin {
  readonly providers: TransportProvider[];
  /** What the module exports under this name for the conformance suite, unchecked. */
  readonly conformance: unknown;
}

interface Exports {
  readonly default?: unknown;
  readonly conformance?: unknown;
  readonly __esModule?: unknown;
}

/** A plugin may make a default registry while it loads, and with another copy of the library than the one that loads it. */
const loader = /* @__PURE__ */ sharedAcrossCopies('pluginLoader.v1', () => ({ isLoading: false }));

/** Adds the plugins that the environment names. Each takes the place of a built-in transport of its type. */
export function addEnvironmentPlugins(registry: Registry): Registry {
  if (loader.isLoading) return registry;
  for (const specifier of environmentSpecifiers()) {
    for (const provider of requirePlugin(specifier).providers)
      registry.register(asYielding(provider), { replace: true });
  }
  return registry;
}

/** The modules that SWITCHYARD_PLUGINS names. */
export function environmentSpecifiers(): string[] {
  const specifiers = process.env[VARIABLE]?.split(',') ?? [];
  return specifiers.map((specifier) => specifier.trim()).filter((specifier) => specifier !== '');
}

/** Takes a module's namespace. Its default export is a provider, or an array of them. */
export function readPlugin(namespace: Exports): Plugin {
  // CommonJS that was compiled from a module has its exports one level down.
  const inner = namespace.default as Exports | undefined;
  const exports = inner?.__esModule ? inner : namespace;
  const providers = [exports.default ?? []].flat() as TransportProvider[];
  if (providers.length === 0) throw new Error('its default export must be a transport provider, or an array of them');
  // The registry explains what is wrong with a provider.
  createRegistry(providers);
  return { providers, conformance: exports.conformance };
}

/** The file of a path or a package. A plugin is installed where the user works, which need not be where this code is. */
export function locatePlugin(specifier: string): string {
  const { statSync } = process.getBuiltinModule('node:fs');
  const { isAbsolute, resolve } = process.getBuiltinModule('node:path');
  const path = specifier.startsWith('file:')
    ? process.getBuiltinModule('node:url').fileURLToPath(specifier)
    : resolve(specifier);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  if (/^(\.|file:)/.test(specifier) || isAbsolute(specifier)) throw new Error(`there is no file at ${path}`);
  try {
    return exportedForImport(specifier) ?? requireHere().resolve(specifier);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw new Error(
      `no such package is installed for ${process.cwd()}; install it, or give a path such as ./plugin.js`,
    );
  }
}

/** A registry is made at once, so the module is required, which Node can do for an ES module too. */
function requirePlugin(specifier: string): Plugin {
  loader.isLoading = true;
  try {
    const exports: unknown = requireHere()(locatePlugin(specifier));
    const isModule = process.getBuiltinModule('node:util').types.isModuleNamespaceObject(exports);
    return readPlugin(isModule ? (exports as Exports) : { default: exports });
  } catch (cause) {
    const awaits = (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_REQUIRE_ASYNC_MODULE';
    const problem = awaits ? 'it has a top-level await; move that into dial and listen' : messageOf(cause);
    throw new Error(printable(`Cannot load the plugin ${JSON.stringify(specifier)} of ${VARIABLE}: ${problem}`), {
      cause,
    });
  } finally {
    loader.isLoading = false;
  }
}

function requireHere(): NodeJS.Require {
  const manifest = process.getBuiltinModule('node:path').resolve('package.json');
  return process.getBuiltinModule('node:module').createRequire(manifest);
}

/** What a package's `exports` give to `import`. Node resolves from another folder only as `require` would. */
function exportedForImport(specifier: string): string | undefined {
  const { existsSync } = process.getBuiltinModule('node:fs');
  const { join } = process.getBuiltinModule('node:path');
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  const folders = requireHere().resolve.paths(specifier) ?? [];
  const folder = folders.map((parent) => join(parent, name)).find((found) => existsSync(join(found, 'package.json')));
  if (folder === undefined) return undefined;
  const exports = requireHere()(join(folder, 'package.json')).exports ?? {};
  const matches = Object.keys(exports).map((key) => {
    const [prefix = '', suffix] = key.split('*');
    const rest = `.${subpath}`.startsWith(prefix) ? `.${subpath}`.slice(prefix.length) : undefined;
    const isMatch = suffix === undefined ? rest === '' : rest?.endsWith(suffix);
    return isMatch ? { key, star: rest?.slice(0, rest.length - (suffix?.length ?? 0)) ?? '' } : undefined;
  });
  const match = matches.find((found) => found?.star === '') ?? matches.find(Boolean);
  let target = match === undefined ? subpath === '' && exports : exports[match.key];
  while (typeof target === 'object' && target !== null) {
    target = target[Object.keys(target).find((key) => CONDITIONS.includes(key)) ?? ''];
  }
  return typeof target === 'string' ? join(folder, target.replaceAll('*', match?.star ?? '')) : undefined;
}
