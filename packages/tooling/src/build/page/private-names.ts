import type { AnyNode, Class } from 'acorn';
import { ancestor } from 'acorn-walk';
import { applyEdits, declaringClass, type Edit, memberNames, parseModule } from '../syntax.js';

export const LETTERS = [...'etsinrohacludfpwmgybvxkqjzETSINROHACLUDFPWMGYBVXKQJZ'];

/**
 * Makes each `#private` member a property of one letter, and drops the declarations that have no value. The letters
 * start again in each class, which compresses well. A bundler that targets older browsers then adds no WeakMaps either.
 */
export function shortenPrivateNames(code: string): string {
  const program = parseModule(code);
  const classes = new Map<string, Class>();
  for (const statement of program.body) {
    for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
      if (id.type === 'Identifier' && init?.type === 'ClassExpression') classes.set(id.name, init);
    }
  }

  /** A subclass goes on from where its parent stopped. */
  function privateNames(owner: Class | undefined): string[] {
    if (owner === undefined) return [];
    const parentName = owner.superClass && code.slice(owner.superClass.start, owner.superClass.end);
    const parent = classes.get(parentName ?? '');
    if (parentName && parent === undefined && !(parentName in globalThis)) {
      throw new Error(`${parentName} is not a class at the top of the module, so its subclass could reuse its letters`);
    }
    return [...privateNames(parent), ...memberNames(owner).filter((name) => name.startsWith('#'))];
  }

  const edits: Edit[] = [];
  function rename(key: AnyNode, ancestors: AnyNode[]): void {
    if (key.type !== 'PrivateIdentifier') return;
    const letter = LETTERS[privateNames(declaringClass(`#${key.name}`, ancestors)).lastIndexOf(`#${key.name}`)];
    if (letter === undefined) throw new Error(`No letter is left for #${key.name}`);
    edits.push([key, letter]);
  }
  ancestor(program, {
    MemberExpression: (node, _state, ancestors) => rename(node.property, ancestors),
    MethodDefinition: (node, _state, ancestors) => rename(node.key, ancestors),
    PropertyDefinition: (node, _state, ancestors) =>
      node.value ? rename(node.key, ancestors) : edits.push([node, '']),
  });
  return applyEdits(code, edits);
}
