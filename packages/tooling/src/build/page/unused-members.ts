import type { AnyNode } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { applyEdits, declaringClass, type Edit, nameOf, parseModule } from '../syntax.js';

/** Drops the methods and fields of classes that nothing in the bundle reads, which a bundler never does. */
export function dropUnusedMembers(code: string, publicNames: ReadonlySet<string>): string {
  const read = new Set([...publicNames].map((name) => `.${name}`));
  /** Each declaration of a member and each assignment to one of `this`, with what is left of it if it is not read. */
  const writes: [key: string, edit: Edit][] = [];

  fullAncestor(parseModule(code), (node, _state, ancestors) => {
    const keyOf = (key: AnyNode): string => {
      const name = nameOf(key) ?? '';
      return name.startsWith('#') ? `${name} ${declaringClass(name, ancestors)?.start}` : name;
    };
    const parent = ancestors.at(-2);
    if (node.type === 'Literal') {
      read.add(`.${node.value}`);
    } else if (node.type === 'ObjectPattern') {
      for (const property of node.properties) if (property.type === 'Property') read.add(keyOf(property.key));
    } else if (node.type === 'MemberExpression') {
      const isWrite = parent?.type === 'AssignmentExpression' && parent.operator === '=' && parent.left === node;
      if (!isWrite || node.object.type !== 'ThisExpression') read.add(keyOf(node.property));
      else writes.push([keyOf(node.property), [parent, `(${code.slice(parent.right.start, parent.right.end)})`]]);
    } else if ((node.type === 'MethodDefinition' || node.type === 'PropertyDefinition') && !node.computed) {
      writes.push([keyOf(node.key), [node, '']]);
    }
  });
  return applyEdits(
    code,
    writes.filter(([key]) => !read.has(key)).map(([, edit]) => edit),
  );
}
