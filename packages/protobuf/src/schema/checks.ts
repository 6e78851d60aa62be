// The mistakes that would leave a declaration without one meaning.

import { errorIn } from '../source/errors.js';
import type { SourceFile } from '../source/graph.js';
import { type Field, MAX_FIELD_NUMBER, MAX_INT32, type MessageType } from './model.js';
import type { EnumNode, NamedNode } from './nodes.js';

export function checkNames(nodes: readonly NamedNode[], owner: string, file: SourceFile): void {
  const seen = new Map<string, NamedNode>();
  for (const node of nodes) {
    const other = seen.get(node.name);
    seen.set(node.name, node);
    if (other === undefined) continue;
    const line = node.line && Math.max(node.line, other.line ?? 0);
    throw errorIn(file.label, line, `${node.name} is declared twice in ${owner}`);
  }
}

export function checkEnum(node: EnumNode, fullName: string, file: SourceFile): void {
  const { value: values = [] } = node;
  if (values.length === 0) throw errorIn(file.label, node.line, `the enum ${fullName} has no values`);
  checkNames(values, fullName, file);
  if (node.options?.allow_alias) return;
  const names = new Map<number, string>();
  for (const { name, number, line } of values) {
    const other = names.get(number);
    if (other !== undefined) {
      throw errorIn(file.label, line, `${name} has the number of ${other}: change it, or set the option allow_alias`);
    }
    names.set(number, name);
  }
}

/** Checks a field against those that `type` has so far. */
export function checkNumber(type: MessageType, { fullName, number, file }: Field, line: number | undefined): void {
  const max = type.options.message_set_wire_format ? MAX_INT32 : MAX_FIELD_NUMBER;
  if (number < 1 || number > max) throw errorIn(file.label, line, `the number of ${fullName} must be from 1 to ${max}`);
  const other = type.fields.find((each) => each.number === number);
  if (other === undefined) return;
  const place = other.file === file ? '' : ` in ${other.file.label}`;
  throw errorIn(file.label, line, `${fullName} has the number of ${other.fullName}${place}`);
}
