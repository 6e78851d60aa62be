// Which comment belongs to which declaration, by the rules of protoc's source info.

import { bytesOf, readable } from './text.js';
import type { Comment, Token } from './tokens.js';

interface Paragraph extends Comment {
  text: string;
  lastLine: number;
  /** Whether it comes straight after code, on the same line. */
  readonly isBeside: boolean;
}

/** The comment above the declaration that starts with `first`. */
export function leadingComment(previous: Token | undefined, first: Token): string | undefined {
  const last = paragraphsBetween(previous, first).at(-1);
  return last && leads(last, first) ? readable(bytesOf(last.text)) : undefined;
}

/** The comment after the semicolon or opening brace `last`. */
export function trailingComment(last: Token, next: Token): string | undefined {
  const [first, second] = paragraphsBetween(last, next);
  if (first === undefined || first.firstLine > last.line + 1) return undefined;
  const endsScope = next.text === '}' || next.kind === 'end';
  const isClaimed = first.lastLine === next.line ? next.kind !== 'end' : leads(first, next) && !endsScope;
  return second === undefined && isClaimed ? undefined : readable(bytesOf(first.text));
}

function leads({ isBeside, lastLine }: Paragraph, next: Token): boolean {
  return !isBeside && lastLine >= next.line - 1;
}

/** Line comments that follow one another count as one, unless the first is beside code. */
function paragraphsBetween(previous: Token | undefined, next: Token): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  for (const { text, isBlock, firstLine, lastLine } of next.comments) {
    const open = paragraphs.at(-1);
    if (!isBlock && open?.isBlock === false && !open.isBeside && open.lastLine === firstLine - 1) {
      open.text += `\n${text}`;
      open.lastLine = lastLine;
    } else {
      const isBeside = open === undefined && firstLine === previous?.line;
      paragraphs.push({ text: isBlock ? withoutMargin(text) : text, isBlock, isBeside, firstLine, lastLine });
    }
  }
  return paragraphs;
}

function withoutMargin(block: string): string {
  const [first, ...others] = block.split('\n');
  const unindented = others.map((line) => line.trimStart());
  return [first, ...unindented.map((line) => (line.startsWith('*') ? line.slice(1) : line))].join('\n');
}

/** Drops the space after each marker, and the rest of the markers of `///` and `/**` comments. */
export function tidyComment(comment = ''): string | undefined {
  const lines = comment.split('\n').map((line, index) => {
    const hasMarker = (line[0] === '/' || (line[0] === '*' && index === 0)) && (line[1] ?? ' ') === ' ';
    return line.slice(hasMarker ? 2 : line[0] === ' ' ? 1 : 0).trimEnd();
  });
  return lines.join('\n').trim() || undefined;
}
