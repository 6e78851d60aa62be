import type { EnumType, Field, MessageType } from '../schema/model.js';
import type { Conversion } from './compiler.js';

/** Changes whenever the form of received messages does, so that two installed versions go through bytes. */
const FORM_VERSION = 1;

/** Equal for two types exactly when they, and all that they contain, are declared and converted alike. */
export function identityOf(root: MessageType, { longs, enums, defaults, oneofs }: Conversion): symbol {
  const reached = new Set<MessageType | EnumType>([root]);
  const parts: unknown[] = [FORM_VERSION, longs, enums, defaults, oneofs];
  for (const type of reached) {
    if (type.kind === 'enum') {
      parts.push(
        type.fullName,
        type.values.map(({ name, number }) => [name, number]),
      );
      continue;
    }
    parts.push(type.fullName, type.fields.map(summarize));
    for (const field of type.fields) if (typeof field.type !== 'string') reached.add(field.type);
  }
  return Symbol.for(`switchyard.protobuf:${JSON.stringify(parts)}`);
}

function summarize(field: Field): unknown[] {
  const { key, number, type, mapKey, isRepeated, prefersPacked, isGroup, presence, oneof, defaultValue } = field;
  const typeName = typeof type === 'string' ? type : type.fullName;
  const shownDefault = typeof defaultValue === 'number' ? String(defaultValue) : defaultValue;
  return [key, number, typeName, mapKey, isRepeated, prefersPacked, isGroup, presence, oneof?.key, shownDefault];
}
