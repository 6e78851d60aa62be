import { printable } from '@switchyard/core/internal';
import type { Lines } from '../emit/text.js';
import type { Annotated } from '../schema/model.js';

/** A declaration's comment as a doc comment, if there is anything to say. */
export function docComment({ comment = '', isDeprecated }: Pick<Annotated, 'comment' | 'isDeprecated'>): Lines {
  const text = comment.replace(/^(?:[ \t]*\n)+/, '').trimEnd();
  const lines = [...(text === '' ? [] : text.split('\n').map(asText)), ...(isDeprecated ? ['@deprecated'] : [])];
  if (lines.length <= 1) return lines.map((line) => `/** ${line.trim()} */`);
  return ['/**', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */'];
}

/** Nothing in it may end the comment, or be taken for a tag or a directive such as `@ts-expect-error`. */
function asText(line: string): string {
  const unindented = line.replace(/^ /, '').replaceAll('\t', '  ').trimEnd();
  return printable(unindented)
    .replaceAll('*/', '*\\/')
    .replace(/(?<![\w`])@/g, '\\@');
}
