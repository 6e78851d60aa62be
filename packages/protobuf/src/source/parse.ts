import { messageOf, printable } from '@switchyard/core/internal';
import protobuf from 'protobufjs';
import { protectDefaults } from './defaults.js';

export type Options = Readonly<Record<string, unknown>>;

export interface Import {
  readonly name: string;
  readonly modifier: 'public' | 'weak' | undefined;
  readonly line?: number | undefined;
}

/** One file's declarations, with no name resolved yet. */
export interface ParsedFile {
  /** What errors call the file. */
  readonly label: string;
  /** Left out for the well-known types, which come ready parsed. */
  readonly text: string | undefined;
  /** `proto2`, `proto3` or an edition's year. */
  readonly syntax: string;
  readonly package: string;
  readonly imports: readonly Import[];
  readonly options: Options;
  readonly declarations: readonly protobuf.ReflectionObject[];
}

/** protobufjs skips declarations that would get the key `__proto__`, without a word. */
const UNUSABLE_NAMES = ['__proto__', '_proto__'];
const FIRST_DECLARATION = ['message', 'enum', 'service', 'extend'];

/** Each file is parsed into a root of its own, because a shared root forgets which file declared what. */
export function parseFile(label: string, text: string): ParsedFile {
  const root = new protobuf.Root();
  let packageName: string;
  try {
    packageName =
      protobuf.parse(protectDefaults(text), root, { keepCase: true, alternateCommentMode: true }).package ?? '';
  } catch (cause) {
    throw syntaxError(label, text, cause);
  }
  for (const name of UNUSABLE_NAMES) {
    const line = lineOf(text, name);
    if (line !== undefined) throw errorIn(label, line, `${name} cannot be used as a name in JavaScript`);
  }
  const scope = packageName === '' ? root : root.define(packageName);
  return {
    label,
    text,
    ...readHeader(text),
    package: packageName,
    options: { ...declaredOptions(root), ...declaredOptions(scope) },
    declarations: scope.nestedArray,
  };
}

/** The options written on a declaration, without those that protobufjs copies down from the file. */
export function declaredOptions(declaration: protobuf.ReflectionObject): Options {
  return Object.assign({}, ...Object.values(declaration.parsedOptions ?? []));
}

export function errorIn(label: string, line: number | undefined, problem: string, cause?: unknown): Error {
  const place = line === undefined ? label : `${label}:${line}`;
  return new Error(printable(`${place}: ${problem}`), cause === undefined ? undefined : { cause });
}

/** The first line on which `word` stands outside comments. */
export function lineOf(text: string | undefined, word: string): number | undefined {
  if (!text?.includes(word)) return undefined;
  const tokens = protobuf.tokenize(text, false);
  for (let token = tokens.next(); token !== null; token = tokens.next()) {
    if (token === word) return tokens.line;
    if (isQuote(token)) readQuoted(tokens);
  }
  return undefined;
}

function syntaxError(label: string, text: string, cause: unknown): Error {
  const [, problem = messageOf(cause), line] = /^(.*) \((?:.*, )?line (\d+)\)$/s.exec(messageOf(cause)) ?? [];
  // The parser's token for the end of the text is null, which it either prints or trips over.
  if (/'null'|of null/.test(problem)) {
    return errorIn(label, text.trimEnd().split('\n').length, 'the file ends in the middle of a declaration', cause);
  }
  return errorIn(label, line === undefined ? undefined : Number(line), problem, cause);
}

/** What the parser reads but does not report: the syntax, and each import's line and modifier. */
function readHeader(text: string): Pick<ParsedFile, 'syntax' | 'imports'> {
  const tokens = protobuf.tokenize(text, false);
  const imports: Import[] = [];
  let syntax = 'proto2';
  let statement: string[] = [];
  let quoted = '';
  for (let token = tokens.next(); token !== null; token = tokens.next()) {
    if (statement.length === 0 && FIRST_DECLARATION.includes(token)) break;
    if (isQuote(token)) quoted += readQuoted(tokens);
    else if (token !== ';') statement.push(token);
    else {
      const [keyword, word] = statement;
      if (keyword === 'syntax' || keyword === 'edition') syntax = quoted;
      if (keyword === 'import') imports.push({ name: quoted, modifier: word as Import['modifier'], line: tokens.line });
      statement = [];
      quoted = '';
    }
  }
  return { syntax, imports };
}

function isQuote(token: string): boolean {
  return token === '"' || token === "'";
}

function readQuoted(tokens: protobuf.ITokenizerHandle): string {
  const content = tokens.next() ?? '';
  tokens.next();
  return content;
}
