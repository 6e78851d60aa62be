import { messageOf } from '@switchyard/core/internal';
import type { Root } from 'protobufjs';
import type { FileNode } from '../schema/nodes.js';
import { errorIn } from './errors.js';
import { type Import, LABELS, Outline } from './outline.js';
import { loadProtobufjs } from './protobufjs.cjs';
import { toSourceText } from './text.js';
import { toFileNode } from './to-nodes.js';
import { Tokens } from './tokens.js';

/** How what `protoc --descriptor_set_out` writes begins: a file, its name, and the tag of its package or an import. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: those tags
const DESCRIPTOR_SET = /^\n.{1,4}\n.[ -~]{1,127}\.proto[\x12\x1a]/s;

/** One file's declarations, with no name resolved yet. */
export interface ParsedFile {
  readonly imports: readonly Import[];
  readonly node: FileNode;
}

/** `label` is what errors call the file. */
export function parseFile(label: string, content: string | Uint8Array): ParsedFile {
  const text = sourceTextOf(label, content);
  if (DESCRIPTOR_SET.test(text))
    throw errorIn(label, undefined, 'this is a compiled descriptor set: give its .proto files');
  const outline = new Outline(new Tokens(label, text));
  return { imports: outline.imports, node: toFileNode(label, parseOutline(label, outline), outline) };
}

function sourceTextOf(label: string, content: string | Uint8Array): string {
  try {
    return toSourceText(content);
  } catch (cause) {
    throw errorIn(label, undefined, messageOf(cause), cause);
  }
}

function parseOutline(label: string, outline: Outline): Root {
  try {
    return loadProtobufjs().parse(outline.statements.map(({ text }) => text).join('\n'), { keepCase: true }).root;
  } catch (cause) {
    const [, problem = messageOf(cause), row] = /^(.*) \((?:.*, )?line (\d+)\)$/s.exec(messageOf(cause)) ?? [];
    const statement = outline.statements[Number(row) - 1];
    throw errorIn(label, statement?.line, explain(problem, statement?.text.trim() ?? '', outline), cause);
  }
}

/** Puts protobufjs's "illegal token" in terms of the source, and of the rule that it breaks. */
function explain(problem: string, statement: string, outline: Outline): string {
  const [, what, word, wanted] = /^illegal (.*?) '(.*?)'(?:, '(.*)' expected)?$/.exec(problem) ?? [];
  if (word === undefined) return problem;
  const { syntax } = outline;
  const found = outline.original(word);
  if (wanted !== undefined) return `expected "${wanted}", but found "${found}"`;
  if (what === 'type' && statement.startsWith('map <'))
    return `a map's key must be an integer, a bool or a string, not ${word}`;
  if (LABELS.includes(word))
    return `a field cannot be ${word} here, in ${syntax.startsWith('proto') ? syntax : `edition ${syntax}`}`;
  if (syntax === 'proto2' && found !== word && statement.startsWith(word)) {
    return 'a field in proto2 must be optional, required or repeated. For proto3, start the file with syntax = "proto3";';
  }
  return `"${found}" cannot stand here`;
}
