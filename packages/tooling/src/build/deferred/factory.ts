import { isBuiltin } from 'node:module';
import type { ImportDeclaration } from 'acorn';
import { applyEdits, type Edit, parseModule } from '../syntax.js';

export interface Factory {
  /** A CommonJS module, whose export takes what the ES module imported and gives what it exported. */
  readonly code: string;
  /** The statements that import those, and the names that they bind. */
  readonly imports: readonly string[];
  readonly needs: readonly string[];
}

/** Node's modules are not required, since that breaks an application which is bundled as an ES module. */
export function toFactory(module: string): Factory {
  const edits: Edit[] = [];
  const imports: string[] = [];
  const needs: string[] = [];
  for (const node of parseModule(module).body) {
    if (node.type === 'ExportNamedDeclaration') {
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
  return { code: `"use strict";\nmodule.exports = (function (imported) {\n${body}});\n`, imports, needs };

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
