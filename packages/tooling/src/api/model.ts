// Reads the built declarations with TypeDoc, which follows re-exports and inheritance and parses the comments. It
// needs the compiler's JavaScript API, which is why this package has a TypeScript 5 of its own.
import { mkdir, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as TypeDoc from 'typedoc';
import { isCommonJsOnly, type Package, publicPackages, repositoryRoot } from '../workspace.js';

/** An export, or a member of one. */
export interface Item {
  readonly name: string;
  /** As it is declared. There are several for overloads, and for a value that is a type too. */
  readonly declarations: readonly string[];
  /** Markdown. */
  readonly comment: string;
  readonly examples: readonly string[];
  readonly members: readonly Item[];
}

/** A module that users import. */
export interface Entry {
  readonly specifier: string;
  readonly packageName: string;
  /** Its name in `dist`. */
  readonly name: string;
  readonly functions: readonly Item[];
  readonly values: readonly Item[];
  readonly types: readonly Item[];
}

type Declaration = TypeDoc.DeclarationReflection;
type Nodes = Map<TypeDoc.Reflection, readonly TypeDoc.TypeScript.Node[]>;

// It finds its own files on disk, so it cannot be bundled with this program.
const typeDoc: typeof TypeDoc = await import(pathToFileURL(createRequire(import.meta.url).resolve('typedoc')).href);
const { Application, Converter, ReflectionKind: Kind, TypeScript: ts } = typeDoc;

/** Every entry of every public package, the all-in-one's first. The drop-in's API is that of grpc-js. */
export async function readEntries(): Promise<Entry[]> {
  const modules = publicPackages()
    .filter((each) => !isCommonJsOnly(each))
    .flatMap(modulesOf);
  const { project, nodes } = await convert(modules.map(({ file }) => file));
  return modules.map(({ file, ...module }) => {
    const found = project.children?.find((child) => nodes.get(child)?.[0]?.getSourceFile().fileName === file);
    if (found?.children === undefined) throw new Error(`Found no exports in ${file}`);
    const items = new Map(
      [...new Set(found.children.map(({ name }) => name))].sort(new Intl.Collator('en').compare).map((name) => {
        const meanings = (found.children ?? []).filter((child) => child.name === name).flatMap(targetsOf);
        const unique = [...new Set(meanings)];
        return [itemOf(name, unique, nodes), unique] as const;
      }),
    );
    const take = (kinds: number): Item[] =>
      [...items]
        .filter(([item, meanings]) => meanings.some((each) => each.kindOf(kinds)) && items.delete(item))
        .map(([item]) => item);
    return {
      ...module,
      functions: take(Kind.Function),
      values: take(Kind.Class | Kind.Variable),
      types: [...items.keys()],
    };
  });
}

function modulesOf({
  folder,
  manifest,
}: Package): (Pick<Entry, 'specifier' | 'packageName' | 'name'> & { file: string })[] {
  return Object.entries(manifest.exports ?? {}).flatMap(([path, targets]) => {
    const specifier = manifest.name + path.slice(1);
    if (typeof targets === 'string' || /\/(internal|core\/wire)$/.test(specifier)) return [];
    const name = basename(targets.default, '.js');
    const file = join(folder, 'dist', `${name}.d.ts`);
    return { specifier, packageName: manifest.name, name, file };
  });
}

async function convert(files: string[]): Promise<{ project: TypeDoc.ProjectReflection; nodes: Nodes }> {
  const tsconfig = join(repositoryRoot, 'node_modules/.cache/switchyard/reference/tsconfig.json');
  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, types: [] };
  await mkdir(dirname(tsconfig), { recursive: true });
  await writeFile(tsconfig, JSON.stringify({ compilerOptions, files }));
  const application = await Application.bootstrap({
    tsconfig,
    entryPoints: files,
    readme: 'none',
    sort: ['source-order'],
    sortEntryPoints: false,
    disableSources: true,
    skipErrorChecking: true,
    excludeInternal: true,
    excludePrivate: true,
    excludeProtected: true,
    logLevel: 'Error',
  });
  const nodes: Nodes = new Map();
  application.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    nodes.set(reflection, context.getSymbolFromReflection(reflection)?.declarations ?? []);
  });
  application.converter.on(Converter.EVENT_CREATE_SIGNATURE, (_context, signature, node) => {
    nodes.set(signature, node === undefined ? [] : [node]);
  });
  const project = await application.convert();
  if (project === undefined) throw new Error('TypeDoc could not read the declarations');
  return { project, nodes };
}

/** What a re-export stands for: both meanings, if it is a value and a type. */
function targetsOf(child: Declaration): Declaration[] {
  if (!child.isReference()) return [child];
  const target = child.getTargetReflectionDeep();
  return ((target.parent as Declaration).children ?? []).filter(({ name }) => name === target.name);
}

function itemOf(name: string, meanings: readonly Declaration[], nodes: Nodes): Item {
  const parts = meanings.flatMap((each) => [each, ...(each.signatures ?? []), each.getSignature ?? []].flat());
  const comments = parts.flatMap(({ comment }) => comment ?? []);
  const textOf = (content: readonly TypeDoc.CommentDisplayPart[]): string => content.map(({ text }) => text).join('');
  const tagged = (tag: `@${string}`): string[] =>
    comments.flatMap((each) => each.getTags(tag)).map(({ content }) => textOf(content));
  const prose = [
    ...comments.map(({ summary }) => textOf(summary)),
    ...tagged('@deprecated').map((why) => `Deprecated: ${why}`),
  ];
  const ours = (reflection: TypeDoc.Reflection): TypeDoc.TypeScript.Node[] =>
    (nodes.get(reflection) ?? []).filter((node) => !node.getSourceFile().fileName.includes('/node_modules/'));
  const members = meanings
    .filter((each) => each.kindOf(Kind.ClassOrInterface))
    .flatMap(({ children }) => children ?? [])
    .map((member) => itemOf(member.name, [member], nodes))
    .filter(({ declarations }) => declarations.length > 0);
  const own = meanings.flatMap<TypeDoc.Reflection>((each) =>
    each.kindOf(Kind.Constructor) ? (each.signatures ?? []) : [each],
  );
  const calls = meanings.flatMap((each) => (each.kindOf(Kind.Interface) ? (each.signatures ?? []) : []));
  return {
    name,
    declarations: [...new Set([...own, ...calls].flatMap(ours))].map(asWritten),
    comment: [...new Set(prose)].filter((text) => text !== '').join('\n\n'),
    examples: [...new Set(tagged('@example'))].map((fenced) => fenced.replace(/^```\w*\n|\n```$/g, '')),
    members,
  };
}

/** TypeDoc would spell out every alias. A class or interface gives only its head, as its members are listed. */
function asWritten(node: TypeDoc.TypeScript.Node): string {
  const { text } = node.getSourceFile();
  const hasBody = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
  const written = text.slice(node.getStart(), hasBody ? node.members.pos - 1 : node.end);
  return `${ts.isVariableDeclaration(node) ? 'const ' : ''}${written}`
    .replace(/^(export )?(default )?(declare )?/, '')
    .replace(/import\("[^"]*"\)\./g, '')
    .replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2))
    .replace(/[; ]+$/, '');
}
