// Lays the reference out so that it reads as plain text too.
import type { Entry, Item } from './model.js';

const SEPARATE_PACKAGES = 'packages.md';
const NOTICE = '<!-- Generated from the doc comments by `npm run api -- --update`. -->';

const INTRODUCTION = `# API reference

Every export, with its declaration and its doc comment. If you are new, start with [the tutorial](../tutorial.md).
The examples leave out their imports; \`Orders\` is a [generated](../generating-code.md) service, and \`orders\` a client of it.

Most programs need only [createServer](index.md#createserver), [createChannel](index.md#createchannel),
[createClient](index.md#createclient), [StatusError](index.md#statuserror) and [the status codes](index.md#code).`;

const CLOSING = `The parts of \`@switchyard/grpc\` can also be installed as [separate packages](${SEPARATE_PACKAGES}).
[The drop-in](../drop-in.md) has the API of grpc-js. Only generated code imports \`/wire\`.`;

const SEPARATE_INTRODUCTION = `# The separate packages

These are the exports that \`@switchyard/grpc\` lacks, or has in another form. All the others are
[as they are there](README.md).`;

/** Where an export is described. Others that export it too link there. */
interface Home {
  readonly entry: Entry;
  readonly item: Item;
  readonly page: string;
  readonly anchor: string;
}

const itemsOf = ({ functions, values, types }: Entry): Item[] => [...functions, ...values, ...types];
const fenced = (code: string, info = 'ts'): string => `\`\`\`${info}\n${code}\n\`\`\``;
const oneLine = (text: string): string => text.replace(/\s*\n\s*/g, ' ');
const identityOf = ({ name, declarations, comment }: Item): string => [name, ...declarations, comment].join();

/** The text of each page, by its file's name. */
export function referencePages(entries: readonly Entry[]): Map<string, string> {
  const isAllInOne = ({ packageName }: Entry): boolean => packageName === entries[0]?.packageName;
  const pageOf = (entry: Entry): string => (isAllInOne(entry) ? `${entry.name}.md` : SEPARATE_PACKAGES);
  const homes = findHomes(entries, pageOf);
  const rows = entries.filter(isAllInOne).map((entry) => {
    const main = entry.functions.filter(
      (item) => item.examples.length > 0 && homes.get(identityOf(item))?.entry === entry,
    );
    return `| [\`${entry.specifier}\`](${pageOf(entry)}) | ${main.map(({ name }) => `\`${name}\``).join(', ') || '–'} |`;
  });
  const pages = new Map([
    ['README.md', [INTRODUCTION, ['| Import | Main functions |', '|---|---|', ...rows].join('\n'), CLOSING]],
    [SEPARATE_PACKAGES, [SEPARATE_INTRODUCTION]],
  ]);
  for (const entry of entries) {
    const blocks = describeEntry(entry, pageOf(entry), homes, isAllInOne(entry));
    pages.set(pageOf(entry), [...(pages.get(pageOf(entry)) ?? []), ...blocks]);
  }
  return new Map([...pages].map(([name, blocks]) => [name, `${[NOTICE, ...blocks].join('\n\n')}\n`]));
}

function findHomes(entries: readonly Entry[], pageOf: (entry: Entry) => string): Map<string, Home> {
  const homes = new Map<string, Home>();
  const uses = new Map<string, number>();
  for (const entry of entries) {
    for (const item of itemsOf(entry)) {
      if (homes.has(identityOf(item))) continue;
      const [page, slug] = [pageOf(entry), item.name.toLowerCase()];
      const earlier = uses.get(`${page}#${slug}`) ?? 0;
      uses.set(`${page}#${slug}`, earlier + 1);
      homes.set(identityOf(item), { entry, item, page, anchor: earlier === 0 ? slug : `${slug}-${earlier}` });
    }
  }
  return homes;
}

function describeEntry(entry: Entry, page: string, homes: Map<string, Home>, hasOwnPage: boolean): string[] {
  const homeOf = (item: Item): Home => homes.get(identityOf(item)) as Home;
  const linkTo = ({ item, page: to, anchor }: Home): string => `[${item.name}](${to === page ? '' : to}#${anchor})`;
  const listed = (title: string, items: readonly Item[]): string[] =>
    items.length === 0 ? [] : [`**${title}:** ${items.map(homeOf).map(linkTo).join(', ')}`];
  const known = [...itemsOf(entry).map(homeOf), ...homes.values()];
  const mentionedIn = (item: Item): string[] => {
    const code = [item, ...item.members].flatMap(({ declarations }) => declarations).join(' ');
    const names = new Set(
      withoutComments(code)
        .match(/\b[A-Z]\w+/g)
        ?.filter((name) => name !== item.name),
    );
    return [...names].flatMap((name) => known.find((home) => home.item.name === name) ?? []).map(linkTo);
  };
  const own = itemsOf(entry).filter((item) => homeOf(item).entry === entry);
  if (own.length === 0 && !hasOwnPage) return [];
  const contents = [
    ...listed('Functions', entry.functions),
    ...listed('Classes and constants', entry.values),
    ...listed('Types', entry.types),
  ];
  return [
    `${hasOwnPage ? '#' : '##'} ${entry.specifier}`,
    ...(hasOwnPage ? contents : []),
    ...own.flatMap((item) => [`${hasOwnPage ? '##' : '###'} ${item.name}`, ...describeItem(item, mentionedIn(item))]),
  ];
}

function describeItem({ declarations, comment, examples, members }: Item, links: readonly string[]): string[] {
  return [
    comment,
    fenced(declarations.join('\n')),
    members.map(describeMember).join('\n'),
    ...examples.map((code) => fenced(code, 'ts example')),
    links.length === 0 ? '' : `See ${links.join(', ')}.`,
  ].filter((block) => block !== '');
}

function describeMember({ declarations, comment, examples }: Item): string {
  const spans = declarations
    .map((text) => oneLine(withoutComments(text)).replace(/^readonly /, ''))
    .map((text) => (/^[\w$]+\?:/.test(text) ? text.replace(/ \| undefined$/, '') : text))
    .map((text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``));
  const head = `- ${spans.join(', ')}${comment === '' ? '' : ` — ${oneLine(comment)}`}`;
  return [head, ...examples.map((code) => fenced(code, 'ts example').replace(/^/gm, '  '))].join('\n');
}

function withoutComments(code: string): string {
  return code.replace(/\/\*\*[\s\S]*?\*\//g, '');
}
