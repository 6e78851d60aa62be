import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import {
  IMPORTED_NAME,
  installedWith,
  packageNameOf,
  repositoryRoot,
  rootPackage,
  workspacePackages,
} from '@switchyard/tooling';
import { describe, expect, it } from 'vitest';

/** The packages at the bottom, and all that each may import of the workspace. Biome finds cycles between files. */
const MAY_IMPORT = {
  core: [],
  registry: ['core'],
  client: ['core', 'registry'],
  server: ['core', 'registry'],
  protocol: ['core'],
  'transport-http2': ['core', 'protocol'],
  'transport-http3': ['core', 'protocol', 'conformance'],
  'transport-inproc': ['core'],
  'transport-shm': ['core'],
  'transport-web': ['core', 'protobuf', 'protocol', 'transport-http2', 'transport-websocket'],
  'transport-websocket': ['core'],
  'transport-worker': ['core'],
};

/** Within these packages, a folder imports only those before it, for types too. Files at the top come last. */
const FOLDER_ORDER = {
  core: ['platform', 'util', 'values', 'buffers', 'contract', 'memory', 'observe', 'transport', 'call', 'node', '.'],
  client: ['util', 'api', 'connections', 'balancing', 'config', 'resolving', 'channel', 'call', 'shapes', 'node', '.'],
};

const packages = workspacePackages();
const ownNames = (names) => names.flatMap((name) => /^@switchyard\/(.*)/.exec(name)?.[1] ?? []);
const graph = new Map(
  packages.map(({ manifest }) => [ownNames([manifest.name])[0], ownNames(installedWith(manifest))]),
);

function importsOf({ sourceFolder }) {
  return readdirSync(sourceFolder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(sourceFolder, name))
    .flatMap((file) =>
      readFileSync(file, 'utf8')
        .split('\n')
        .filter((line) => /^(import|export|\} from) |\bimport\(/.test(line))
        .flatMap((line) => [...line.matchAll(IMPORTED_NAME)].map(([, , specifier]) => ({ file, specifier }))),
    );
}

const describeImport = ({ file, specifier }) => `${relative(repositoryRoot, file)}: ${specifier}`;

describe('imports point one way', () => {
  it.each(Object.entries(MAY_IMPORT))('%s depends only on %j', (name, allowed) => {
    expect(graph.get(name).filter((dependency) => !allowed.includes(dependency))).toEqual([]);
  });

  it.each(Object.entries(FOLDER_ORDER))('the folders of %s keep their order', (name, order) => {
    const each = packages.find(({ manifest }) => manifest.name === `@switchyard/${name}`);
    const folderOf = (path) => dirname(relative(each.sourceFolder, path)).split(sep)[0];
    const rankOf = (path) => order.indexOf(folderOf(path));
    const imports = importsOf(each).filter(({ specifier }) => specifier.startsWith('.'));
    const isWrong = ({ file, specifier }) => {
      const imported = rankOf(join(dirname(file), specifier));
      return imported < 0 || imported > rankOf(file);
    };
    expect(imports.filter(isWrong).map(describeImport)).toEqual([]);
  });

  it('no file of the client imports itself through others, even for types', () => {
    const imports = importsOf(packages.find(({ manifest }) => manifest.name === '@switchyard/client'));
    const importedBy = (importer) =>
      imports
        .filter(({ file, specifier }) => file === importer && specifier.startsWith('.'))
        .map(({ file, specifier }) => join(dirname(file), specifier.replace(/\.js$/, '.ts')));
    const isInCycle = (file) => {
      const reached = new Set(importedBy(file));
      for (const each of reached) for (const next of importedBy(each)) reached.add(next);
      return reached.has(file);
    };
    expect([...new Set(imports.map(({ file }) => file))].filter(isInCycle)).toEqual([]);
  });

  it.each(['client', 'server'])('the %s names no transport', (side) => {
    const { sourceFolder } = packages.find(({ manifest }) => manifest.name === `@switchyard/${side}`);
    const files = readdirSync(sourceFolder, { recursive: true }).filter((name) => name.endsWith('.ts'));
    const namesOne = (name) => /tcp|unix|\bshm|inproc|http2/i.test(readFileSync(join(sourceFolder, name), 'utf8'));
    expect(files).toContain('index.ts');
    expect(files.filter(namesOne)).toEqual([]);
  });

  it('the HTTP/3 transport takes only what a stranger’s plugin can import from @switchyard/grpc', () => {
    const namesIn = (text, statement) =>
      [...text.matchAll(RegExp(`^${statement} (?:type )?\\{([^}]*)\\} from '@switchyard/`, 'gm'))].flatMap(
        ([, names]) => names.replace(/\btype /g, '').match(/\w+/g),
      );
    const read = (path) => readFileSync(join(repositoryRoot, path), 'utf8');
    const offered = ['transport', 'transport.web', 'protocol']
      .flatMap((entry) => namesIn(read(`packages/bundle/src/${entry}.ts`), 'export'))
      .concat(read('conformance/src/index.ts').match(/\w+(?=,| \})/g));
    const imports = importsOf(packages.find(({ manifest }) => manifest.name === '@switchyard/transport-http3'));
    const files = [...new Set(imports.map(({ file }) => file))];
    const taken = files.flatMap((file) => namesIn(readFileSync(file, 'utf8'), '(?:import|export)'));
    expect(taken).toContain('ExchangeConnection');
    expect(taken.filter((name) => !offered.includes(name))).toEqual([]);
    expect(imports.filter(({ specifier }) => /\/(internal|net)$/.test(specifier)).map(describeImport)).toEqual([]);
  });

  it('zod is taken only in the form that a bundler can trim', () => {
    const imports = packages.flatMap(importsOf).filter(({ specifier }) => packageNameOf(specifier) === 'zod');
    const trimmable = ['zod/mini', 'zod/v4/locales/en.js'];
    expect(imports).not.toEqual([]);
    expect(imports.filter(({ specifier }) => !trimmable.includes(specifier)).map(describeImport)).toEqual([]);
  });

  it('core has no dependencies', () => {
    expect(installedWith(packages.find(({ manifest }) => manifest.name === '@switchyard/core').manifest)).toEqual([]);
  });

  it('no package depends on itself through others', () => {
    for (const [name, dependencies] of graph) {
      const reached = new Set(dependencies);
      for (const dependency of reached) for (const next of graph.get(dependency) ?? []) reached.add(next);
      expect([...reached]).not.toContain(name);
    }
  });

  it.each(packages.map((each) => [each.manifest.name, each]))('%s imports only what it declares', (_name, each) => {
    const { manifest, folder } = each;
    const declared = [...installedWith(manifest), ...Object.keys(manifest.devDependencies ?? {})];
    // A private package is only ever run in the workspace, where the root's tools are within reach.
    if (manifest.private) declared.push(...Object.keys(rootPackage().manifest.devDependencies), 'zod');
    const isAllowed = ({ file, specifier }) =>
      specifier.startsWith('.')
        ? !relative(folder, join(dirname(file), specifier)).startsWith('..')
        : specifier.startsWith('node:') || declared.includes(packageNameOf(specifier));
    const imports = importsOf(each);
    expect(imports).not.toEqual([]);
    expect(imports.filter((found) => !isAllowed(found)).map(describeImport)).toEqual([]);
  });
});
