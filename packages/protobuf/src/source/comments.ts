// Which comment belongs to which declaration, by the rules of protoc's source info.

import { bytesOf, readable } from './text.js';
import type { Comment, Token } from './tokens.js';

/** The comment above the declaration that starts with `first`. */
export function leadingComment(previous: Token | undefined, first: Token): string | undefined {
  const last = paragraphsBetween(previous, first).at(-1);
  return last && leads(last, previous, first) ? readable(bytesOf(last.text)) : undefined;
}

/** The comment after the semicolon or opening brace `last`. */
export function trailingComment(last: Token, next: Token): string | undefined {
  const [first, second] = paragraphsBetween(last, next);
  if (first === undefined || first.firstLine > last.line + 1) return undefined;
  const endsScope = next.text === '}' || next.kind === 'end';
  const isShared = first.lastLine === next.line || leads(first, last, next);
  return second === undefined && isShared && !endsScope ? undefined : readable(bytesOf(first.text));
}

function leads(paragraph: Comment, previous: Token | undefined, next: Token): boolean {
  return paragraph.firstLine !== previous?.line && paragraph.lastLine >= next.line - 1;
}

/** Line comments that follow one another count as one, unless the first shares its line with code. */
function paragraphsBetween(previous: Token | undefined, next: Token): Comment[] {
  const paragraphs: Comment[] = [];
  for (const comment of next.comments) {
    const open = paragraphs.at(-1);
    if (comment.isBlock) paragraphs.push({ ...comment, text: withoutMargin(comment.text) });
    else if (open?.isBlock === false && open.lastLine === comment.firstLine - 1 && open.firstLine !== previous?.line) {
      paragraphs[paragraphs.length - 1] = {
        ...open,
        text: `${open.text}\n${comment.text}`,
        lastLine: comment.lastLine,
      };
    } else paragraphs.push(comment);
  }
  return paragraphs;
}

function withoutMargin(block: string): string {
  const [first, ...others] = block.split('\n');
  const unindented = others.map((line) => line.trimStart());
  return [first, ...unindented.map((line) => (line.startsWith('*') ? line.slice(1) : line))].join('\n');
}
