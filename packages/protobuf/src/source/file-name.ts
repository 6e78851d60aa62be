import { toSourceText } from './text.js';
import { Tokens } from './tokens.js';

const FALLBACK = 'schema';

/** Reflection tells files apart by name, so texts that are parsed separately must not all get the same one. */
export function fileNameFor(text: string): string {
  const tokens = new Tokens(`${FALLBACK}.proto`, toSourceText(text));
  const firstNames = new Map<string, string>();
  let depth = 0;
  while (tokens.next.kind !== 'end') {
    const { text: word } = tokens.take();
    depth += word === '{' ? 1 : word === '}' ? -1 : 0;
    const isKeyword = depth === 0 && (word === 'package' || word === 'service' || word === 'message');
    if (isKeyword && !firstNames.has(word) && tokens.next.kind === 'word')
      firstNames.set(word, tokens.takeDottedName());
  }
  const base = firstNames.get('service') ?? firstNames.get('message') ?? FALLBACK;
  return [...(firstNames.get('package')?.split('.') ?? []), `${base}.proto`].join('/');
}
