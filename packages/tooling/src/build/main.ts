// Builds every public package and the example transports; with --root, only @switchyard/grpc.
import { readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Package, publicPackages, rootPackage, workspacePackages } from '../workspace.js';
import { buildCode } from './code.js';
import { buildCommonJs } from './common-js.js';
import { executables, exportedModules, webModules } from './entries.js';
import { buildTypes } from './types.js';

function exampleTransports({ sourceFolder }: Package): Record<string, string> {
  const folder = join(sourceFolder, 'transports');
  return Object.fromEntries(readdirSync(folder).map((file) => [basename(file, '.ts'), join(folder, file)]));
}

async function buildForNode(target: Package): Promise<void> {
  const modules = exportedModules(target);
  await buildCommonJs(target, Object.keys(modules), await buildCode(target, { ...modules, ...executables(target) }));
}

/** Jest with jsdom asks for the browser's build, and can only require it. */
async function buildForBrowsers(target: Package, modules: Record<string, string>): Promise<void> {
  const names = Object.keys(modules).map((name) => `web/${name}`);
  await buildCommonJs(target, names, await buildCode(target, modules, 'browser'));
}

/** `wire` is built alone: a chunk that it shared would bring all of core's set-up code to a page that only encodes. */
function webBuilds(target: Package): Record<string, string>[] {
  const { wire, ...others } = webModules(target);
  return wire === undefined ? [others] : [others, { wire }];
}

const isRootOnly = process.argv.includes('--root');
const packages = isRootOnly ? [rootPackage()] : publicPackages();
const examples = isRootOnly ? [] : workspacePackages().filter(({ manifest }) => manifest.name.endsWith('/examples'));

for (const { folder } of [...packages, ...examples]) rmSync(join(folder, 'dist'), { recursive: true, force: true });
await Promise.all([
  ...packages.map(buildForNode),
  ...packages.flatMap((each) => webBuilds(each).map((modules) => buildForBrowsers(each, modules))),
  ...examples.map((each) => buildCode(each, exampleTransports(each))),
]);
buildTypes(packages);
