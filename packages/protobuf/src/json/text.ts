// Two things that JSON.parse loses without a word: a key that is given twice, and digits of a 64-bit integer.

/** Most JSON has no such number, and need not be taken apart. */
const MAY_BE_LONG = /(?<!["\d.])\d{16}|\de\+?\d+\s*(?:[,\]}]|$)/i;

/** Go, Python and people write such integers bare. In quotes they keep every digit. `text` must be valid JSON. */
export function quoteLongNumbers(text: string): string {
  if (!MAY_BE_LONG.test(text)) return text;
  let isInString = false;
  return text.replace(/\\.|"|[-+.\deE]+/g, (token) => {
    if (token === '"') isInString = !isInString;
    return !isInString && Math.abs(Number(token)) > Number.MAX_SAFE_INTEGER ? `"${token}"` : token;
  });
}

/** `text` must be valid JSON. */
export function refuseRepeatedKeys(text: string): void {
  const openObjects: Set<string>[] = [];
  let lastString = '';
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"') {
      const start = i;
      while (text[++i] !== '"') if (text[i] === '\\') i++;
      lastString = text.slice(start + 1, i);
    } else if (character === '{') {
      openObjects.push(new Set());
    } else if (character === '}') {
      openObjects.pop();
    } else if (character === ':') {
      const keys = openObjects.at(-1) as Set<string>;
      const key: string = lastString.includes('\\') ? JSON.parse(`"${lastString}"`) : lastString;
      if (keys.has(key)) throw new SyntaxError(`duplicate object key "${key}"`);
      keys.add(key);
    }
  }
}
