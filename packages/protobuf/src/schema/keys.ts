import type { SourceFile } from '../source/graph.js';
import { hasFixedKeys } from '../source/well-known.js';
import type { FieldNode, MessageNode, NamedNode } from './nodes.js';

/** The property for a field, as proto-loader spells it. */
export function keyOf(node: NamedNode, file: SourceFile, keepCase: boolean): string {
  const { type, type_name: typeName = '' } = node as FieldNode;
  const groupName = typeName.slice(typeName.lastIndexOf('.') + 1);
  const name = type === 'TYPE_GROUP' ? groupName.charAt(0).toLowerCase() + groupName.slice(1) : node.name;
  const keepsName = hasFixedKeys(file.name) ? file.name.endsWith('/any.proto') : keepCase;
  return keepsName ? name : camelCase(name);
}

/** The properties for a message's fields and oneofs. Those that would share one keep their declared names. */
export function keysOf(message: MessageNode, file: SourceFile, keepCase: boolean): Map<NamedNode, string> {
  const { field: fields = [], oneof_decl: oneofs = [] } = message;
  const keys = new Map([...fields, ...oneofs].map((node) => [node, keyOf(node, file, keepCase)]));
  for (const field of fields) {
    if (field.proto3_optional) keys.set(oneofs[field.oneof_index as number] as NamedNode, `_${keys.get(field)}`);
  }
  const uses = new Map<string, number>();
  for (const key of keys.values()) uses.set(key, (uses.get(key) ?? 0) + 1);
  for (const [node, preferred] of keys) {
    const key = uses.get(preferred) === 1 ? preferred : node.name;
    // To assign to `__proto__` would replace the message's prototype.
    keys.set(node, key === '__proto__' ? `${key}$` : key);
  }
  return keys;
}

function camelCase(name: string): string {
  return name.replace(/(?<!^)_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}
