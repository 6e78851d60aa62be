import { isBuiltin } from 'node:module';
import type { FunctionDeclaration, ImportDeclaration } from 'acorn';
import { applyEdits, type Edit, parseModule } from '../syntax.js';

export interface Factory {
  /** A CommonJS module, whose export takes what the ES module imported and gives what it exported. */
  readonly code: string;
  /** The statements that import those, and the names that they bind. */
  readonly imports: readonly string[];
  readonly needs: readonly string[];
  /** The exports that are declared as functions, by name. */
  readonly functions: ReadonlyMap<string, FunctionDeclaration | undefined>;
}

/** Node's modules are not required, since that breaks an application which is bundled as an ES module. */
export function toFactory(module: string): Factory {
  const edits: Edit[] = [];
  const imports: string[] = [];
  const needs: string[] = [];
  const { body: statements } = parseModule(module);
  const declared = statements.filter((node) => node.type === 'FunctionDeclaration');
  const functions = new Map<string, FunctionDeclaration | undefined>();
  for (const node of statements) {
    if (node.type === 'ExportNamedDeclaration') {
      for (const { exported, local } of node.specifiers) {
        const declaration = declared.find(({ id }) => id.name === textOf(local));
        functions.set(textOf(exported), declaration);
      }
      const members = node.specifiers.map(({ exported, local }) => `${textOf(exported)}: ${textOf(local)}`);
      edits.push([node, `return { ${members.join(', ')} };`]);
    } else if (node.type === 'ImportDeclaration' && isBuiltin(String(node.source.value))) {
      edits.push([node, builtInBindings(node)]);
    } else if (node.type === 'ImportDeclaration') {
      edits.push([node, '']);
      imports.push(textOf(node));
      needs.push(...node.specifiers.map(({ local }) => local.name));
    }
  }
  const body = `const { ${needs.join(', ')} } = imported;\n${applyEdits(module, edits)}`;
  // The parentheses have V8 compile the function as it reads it, and not read it twice.
  return { code: `"use strict";\nmodule.exports = (function (imported) {\n${body}});\n`, imports, needs, functions };

  function textOf({ start, end }: { start: number; end: number }): string {
    return module.slice(start, end);
  }

  function builtInBindings({ source, specifiers }: ImportDeclaration): string {
    const bindings = specifiers.map((each) => {
      const member = each.type === 'ImportSpecifier' ? `.${textOf(each.imported)}` : '';
      return `const ${each.local.name} = process.getBuiltinModule(${source.raw})${member};`;
    });
    return bindings.join(' ');
  }
}
