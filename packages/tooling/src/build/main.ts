// Builds every public package and the example transports; with --root, only @switchyard/grpc.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Package, publicPackages, rootPackage, workspacePackages } from '../workspace.js';
import { buildCode } from './code.js';
import { buildCommonJs } from './common-js.js';
import { executables, exportedModules, webModules } from './entries.js';
import { buildPageClient, buildPageWire } from './page/build-page.js';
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
async function buildWeb(target: Package): Promise<void> {
  const { wire, web, ...others } = webModules(target);
  await buildForBrowsers(target, others);
  if (web !== undefined) await buildForPages(target);
  else if (wire !== undefined) await buildForBrowsers(target, { wire });
}

async function buildForPages(target: Package): Promise<void> {
  writeFileSync(join(target.folder, 'dist/web/web.js'), await buildPageClient());
  writeFileSync(join(target.folder, 'dist/web/wire.js'), await buildPageWire());
  await buildCommonJs(target, ['web/web', 'web/wire'], { inputs: {}, outputs: {} });
}

const isRootOnly = process.argv.includes('--root');
const packages = isRootOnly ? [rootPackage()] : publicPackages();
const examples = isRootOnly ? [] : workspacePackages().filter(({ manifest }) => manifest.name.endsWith('/examples'));

for (const { folder } of [...packages, ...examples]) rmSync(join(folder, 'dist'), { recursive: true, force: true });
await Promise.all([
  ...packages.map(buildForNode),
  ...packages.map(buildWeb),
  ...examples.map((each) => buildCode(each, exampleTransports(each))),
]);
buildTypes(packages);
