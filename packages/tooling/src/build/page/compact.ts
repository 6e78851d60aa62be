import { Code } from '@switchyard/core';
import { simple } from 'acorn-walk';
import { applyEdits, type Edit, nameOf, parseModule } from '../syntax.js';
import { LETTERS, shortenPrivateNames } from './private-names.js';
import { platformNames } from './public-names.js';

const CODES = new Map(Object.entries(Code).map(([name, number]) => [`Code.${name}`, number]));

/**
 * Minifies a module in the ways that an application's bundler does not. Given `publicNames`, it also shortens the
 * names of the other properties that the module defines, unless a string or the platform has the same name.
 */
export async function compact(module: string, publicNames?: ReadonlySet<string>): Promise<string> {
  const code = shortenPrivateNames(inlineCodes(module));
  const properties = publicNames && {
    builtins: true,
    regex: new RegExp(`^(${definedNames(module).join('|')})$`),
    reserved: [...publicNames, ...platformNames(), ...LETTERS, ...(code.match(/(?<=")\w+(?=")/g) ?? [])],
  };
  const { minify } = await import('terser');
  const minified = await minify(code, {
    module: true,
    ecma: 2022,
    compress: { passes: 2, pure_getters: true, keep_fargs: false, reduce_funcs: false, hoist_funs: true },
    mangle: { properties: properties ?? false },
    format: { preserve_annotations: true },
  });
  return minified.code ?? '';
}

function definedNames(code: string): string[] {
  const names = new Set<string | undefined>();
  simple(parseModule(code), {
    MethodDefinition: ({ key }) => names.add(nameOf(key)),
    PropertyDefinition: ({ key }) => names.add(nameOf(key)),
    Property: ({ key }) => names.add(nameOf(key)),
  });
  return [...names].flatMap((name) => (name?.startsWith('.') ? name.slice(1) : []));
}

/** `Code` is exported, so a minifier cannot know that it never changes. */
function inlineCodes(code: string): string {
  const edits: Edit[] = [];
  simple(parseModule(code), {
    MemberExpression(node) {
      const number = CODES.get(code.slice(node.start, node.end));
      if (number !== undefined) edits.push([node, `(${number})`]);
    },
  });
  return applyEdits(code, edits);
}
