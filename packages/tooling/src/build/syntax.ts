import { type AnyNode, type Class, type Program, parse } from 'acorn';

export type Edit = readonly [replaced: AnyNode, text: string];

export function parseModule(code: string): Program {
  return parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
}

/** The name of a member, as `.name` or `#name`. */
export function nameOf(key: AnyNode): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' ? `.${key.name}` : undefined;
}

export function memberNames({ body }: Class): string[] {
  return body.body.flatMap((member) => ('key' in member && nameOf(member.key)) || []);
}

/** The innermost of the classes around a node that has a member of this name. */
export function declaringClass(name: string, ancestors: readonly AnyNode[]): Class | undefined {
  const classes = ancestors.filter((node) => node.type === 'ClassExpression' || node.type === 'ClassDeclaration');
  return classes.findLast((each) => memberNames(each).includes(name));
}

/** Of edits that lie within one another, the outermost counts. */
export function applyEdits(code: string, edits: readonly Edit[]): string {
  let result = '';
  let copied = 0;
  for (const [{ start, end }, text] of edits.toSorted(([a], [b]) => a.start - b.start || b.end - a.end)) {
    if (start < copied) continue;
    result += code.slice(copied, start) + text;
    copied = end;
  }
  return result + code.slice(copied);
}
