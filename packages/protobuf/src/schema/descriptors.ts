import { qualify } from '../names.js';
import type { SourceFile } from '../source/graph.js';
import { withImports } from './imports.js';
import { isMessage, type MessageType, type Schema } from './model.js';
import type { FileNode, NamedNode } from './nodes.js';
import { OptionReader } from './options.js';
import { encodePlain, type Plain, UNKNOWN } from './plain-codec.js';
import { standardType } from './standard-types.js';

/** The serialized `FileDescriptorProto`s of some files and of all that they import, each after its imports. */
export function describeWithImports(schema: Schema, roots: readonly SourceFile[]): Buffer[] {
  return withImports(roots, (file) => file.imports.keys()).map((file) => describeFile(schema, file));
}

/** A file's serialized `FileDescriptorProto`, without source info. */
export function describeFile(schema: Schema, file: SourceFile): Buffer {
  const reader = new OptionReader(schema, file);

  const withOptions = (type: MessageType, node: NamedNode, scope: string): Plain => {
    const described: Plain = { ...node };
    const inner = node === root ? scope : qualify(scope, node.name);
    for (const { name, type: partType } of type.fields) {
      if (!isMessage(partType)) continue;
      const parts = described[name];
      if (Array.isArray(parts)) described[name] = parts.map((part) => withOptions(partType, part, inner));
      else if (name === 'options' && node.written) {
        const optionsType = reader.extended(partType);
        const bytes = encodePlain(optionsType, reader.read(optionsType, node.written, scope).options);
        described.options = bytes.length === 0 ? undefined : { [UNKNOWN]: bytes };
      }
    }
    return described;
  };

  const root = { ...file.node, ...dependenciesOf(file), name: file.name };
  const type = standardType('FileDescriptorProto');
  return encodePlain(type, withOptions(type, root, file.package));
}

function dependenciesOf({ imports }: SourceFile): FileNode {
  const forTypes = [...imports].filter(([, modifier]) => modifier !== 'option');
  const indicesOf = (wanted: string): number[] =>
    forTypes.flatMap(([, modifier], index) => (modifier === wanted ? [index] : []));
  return {
    dependency: forTypes.map(([{ name }]) => name),
    public_dependency: indicesOf('public'),
    weak_dependency: indicesOf('weak'),
    option_dependency: [...imports].filter(([, modifier]) => modifier === 'option').map(([{ name }]) => name),
  };
}
