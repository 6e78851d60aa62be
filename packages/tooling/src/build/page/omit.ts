import type { AnyNode } from 'acorn';
import { full } from 'acorn-walk';
import { applyEdits, type Edit, nameOf, parseModule } from '../syntax.js';

/** Facts about one module. */
export interface Omission {
  /**
   * Names, with spaces between: a member's as `.name` or `#name`, or else a variable's or a function's. These are not
   * declared, and are undefined. All that is read from them or done to them goes, arguments included.
   */
  readonly absent?: string;
  /** Expressions that always have the same value. */
  readonly known?: Readonly<Record<string, boolean | number | string>>;
  /** The one text that takes the place of the argument wherever one of these classes is constructed. */
  readonly sameArgument?: Readonly<Record<string, string>>;
}

const UNDEFINED = '(void 0)';

/**
 * Rewrites a module by the facts, and leaves it to the minifier to drop the branches that can no longer run. `unmet`
 * are the names and expressions that the module does not have.
 */
export function omit(code: string, omissions: readonly Omission[]): { code: string; unmet: string[] } {
  const absent = new Set(omissions.flatMap((each) => each.absent?.split(' ') ?? []));
  const known = new Map(omissions.flatMap((each) => Object.entries(each.known ?? {})));
  const texts = new Map(omissions.flatMap((each) => Object.entries(each.sameArgument ?? {})));
  const unmet = new Set([...absent, ...known.keys(), ...texts.keys()]);

  function isListed(name = ''): boolean {
    if (absent.has(name)) unmet.delete(name);
    return absent.has(name);
  }

  function isAbsent(node: AnyNode): boolean {
    switch (node.type) {
      case 'Identifier':
        return isListed(node.name);
      case 'MemberExpression':
        return isListed(nameOf(node.property)) || isAbsent(node.object);
      case 'CallExpression':
        return isAbsent(node.callee);
      case 'UpdateExpression':
        return isAbsent(node.argument);
      case 'AssignmentExpression':
        return isAbsent(node.left);
      case 'ChainExpression':
        return isAbsent(node.expression);
      default:
        return false;
    }
  }

  const edits: Edit[] = [];
  full(parseModule(code), (node, _state, role) => {
    if (role === 'VariablePattern') return;
    const text = code.slice(node.start, node.end).replaceAll('void 0', 'undefined');
    if (known.has(text)) {
      unmet.delete(text);
      edits.push([node, JSON.stringify(known.get(text))]);
    } else if (isAbsent(node)) {
      edits.push([node, UNDEFINED]);
    } else if (node.type === 'NewExpression') {
      const name = node.callee.type === 'Identifier' ? node.callee.name : '';
      if (texts.has(name) && node.arguments[0]) {
        unmet.delete(name);
        edits.push([node.arguments[0], JSON.stringify(texts.get(name))]);
      }
    } else if (node.type === 'SwitchCase') {
      if (node.test && isAbsent(node.test)) edits.push([node, '']);
    } else if (node.type === 'ArrayExpression') {
      // A row of a table.
      if (node.elements.some((cell) => cell && isAbsent(cell))) edits.push([node, '...[]']);
    } else if (node.type === 'ThrowStatement') {
      if (isAbsent(node.argument)) edits.push([node, ';']);
    } else if (node.type === 'VariableDeclarator') {
      if (node.init && isAbsent(node.id)) edits.push([node.init, UNDEFINED]);
    } else if (node.type === 'MethodDefinition' || node.type === 'PropertyDefinition') {
      if (isListed(nameOf(node.key))) edits.push([node, '']);
    } else if (node.type === 'Property') {
      if (isListed(nameOf(node.key)) || isAbsent(node.value)) edits.unshift([node, '...{}']);
    }
  });
  return { code: applyEdits(code, edits), unmet: [...unmet] };
}

/** Throws if code that remains calculates with something absent, which a change to the sources can bring about. */
export function checkFolded(code: string): void {
  const line = /^.*(void 0 [-+*/%<>]|[-+*/%] void 0| [<>]=? void 0|\(void 0\)[.([]|(\$\{|of |\.\.\.)void 0).*$/m.exec(
    code,
  );
  if (line !== null) throw new Error(`The page's build uses what it omits; see omissions.ts:\n${line[0]}`);
}
