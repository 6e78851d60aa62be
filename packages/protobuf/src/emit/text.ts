// Source text. Whatever comes from a .proto file reaches it through `quote`, or is known to be an identifier.

/** Lines of code, without their line ends. */
export type Lines = readonly string[];

const LINE_WIDTH = 110;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  return `'${escaped.replace(/\\.|['\u007f-\uffff]/g, escapeInSingleQuotes)}'`;
}

function escapeInSingleQuotes(match: string): string {
  if (match === '\\"') return '"';
  if (match === "'") return "\\'";
  return match.length === 2 ? match : `\\u${match.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** An expression for a string, a number, a bigint or a boolean. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** A key in an object literal or a type. Only in brackets does `__proto__` name a property. */
export function propertyName(key: string): string {
  if (key === '__proto__') return `[${quote(key)}]`;
  return IDENTIFIER.test(key) ? key : quote(key);
}

export function property(object: string, key: string): string {
  return IDENTIFIER.test(key) ? `${object}.${key}` : `${object}[${quote(key)}]`;
}

/** A call of what `wire.ts` exports under a name. Arguments that are undefined are left out. */
export function wire(name: string, ...args: readonly (string | number | undefined)[]): string {
  return `$.${name}(${args.filter((each) => each !== undefined).join(', ')})`;
}

export function indent(lines: Lines): Lines {
  return lines.map((line) => (line === '' ? line : `  ${line}`));
}

export function block(opening: string, body: Lines, closing = '}'): Lines {
  return body.length === 0 ? [opening + closing] : [opening, ...indent(body), closing];
}

/** Items between brackets: on one line if they fit, and else on a line each. */
export function listing(opening: string, items: readonly string[], closing: string): Lines {
  const gap = opening.endsWith('{') && items.length > 0 ? ' ' : '';
  const line = opening + gap + items.join(', ') + gap + closing;
  if (line.length <= LINE_WIDTH) return [line];
  return block(
    opening,
    items.map((item) => `${item},`),
    closing,
  );
}

/** Like `listing`, with as many items on each line as fit. */
export function paragraph(opening: string, items: readonly string[], closing: string): Lines {
  const single = listing(opening, items, closing);
  if (single.length === 1) return single;
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + item.length < LINE_WIDTH) lines[lines.length - 1] = `${last} ${item},`;
    else lines.push(`${item},`);
  }
  return block(opening, lines, closing);
}

/** One statement or several, under a condition. */
export function when(condition: string, body: Lines): Lines {
  const line = `if (${condition}) ${body[0]}`;
  return body.length === 1 && line.length <= LINE_WIDTH ? [line] : block(`if (${condition}) {`, body);
}
