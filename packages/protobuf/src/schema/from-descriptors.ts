import { errorIn } from '../source/errors.js';
import { type SourceFile, sourceFileOf } from '../source/graph.js';
import { link } from './link.js';
import { isMessage, type MessageType, type Schema } from './model.js';
import type { FileNode, Node } from './nodes.js';
import { decodePlain, type Plain } from './plain-codec.js';
import { standardType } from './standard-types.js';

/**
 * The model of some serialized `FileDescriptorProto`s, such as those that protoc gives a plugin. It is the one that
 * their .proto files give, comments included if the descriptors have source info.
 */
export function modelOf(descriptors: readonly Uint8Array[], keepCase: boolean): Schema {
  const files = new Map<string, SourceFile>();
  for (const bytes of descriptors) {
    const { source_code_info: sourceInfo, ...node } = decodePlain(
      standardType('FileDescriptorProto'),
      bytes,
    ) as FileNode;
    const { name = '' } = node;
    for (const { path = [], leading_comments, trailing_comments } of sourceInfo?.location ?? []) {
      const comment = leading_comments ?? trailing_comments;
      if (comment !== undefined) Object.assign(nodeAt(node, path) ?? {}, { comment });
    }
    files.set(name, sourceFileOf(name, name, node));
  }
  for (const file of files.values()) addImports(file, files);
  return link([...files.values()], keepCase);
}

/** A path is pairs of a field's number and an index in that field. */
function nodeAt(file: FileNode, path: readonly number[]): Node | undefined {
  let type: MessageType = standardType('FileDescriptorProto');
  let node: Plain | undefined = file as Plain;
  for (let step = 0; step < path.length && node !== undefined; step += 2) {
    const field = type.fields.find(({ number }) => number === path[step]);
    if (!field?.isRepeated || !isMessage(field.type)) return undefined;
    node = (node[field.name] as Plain[] | undefined)?.[path[step + 1] ?? -1];
    type = field.type;
  }
  return node as Node | undefined;
}

function addImports({ node, imports, label }: SourceFile, files: ReadonlyMap<string, SourceFile>): void {
  for (const [index, name] of (node.dependency ?? []).entries()) {
    const imported = files.get(name);
    const isWeak = node.weak_dependency?.includes(index);
    if (imported)
      imports.set(imported, isWeak ? 'weak' : node.public_dependency?.includes(index) ? 'public' : undefined);
    else if (!isWeak) throw errorIn(label, undefined, `the import "${name}" is not among the descriptors`);
  }
  for (const name of node.option_dependency ?? []) {
    const imported = files.get(name);
    if (imported) imports.set(imported, 'option');
  }
}
