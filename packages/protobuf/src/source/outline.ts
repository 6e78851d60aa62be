// protobufjs parses declarations well, but loses or refuses much that stands around them. So it is given an outline
// of the file. Options, imports, ranges and comments are lifted out into notes, and each declaration goes by the
// index of its note in place of its name and number. That also leaves clashes to the linker, which knows their lines.

import { capitalize } from '../names.js';
import type { NamedNode, RangeNode } from '../schema/nodes.js';
import { leadingComment, trailingComment } from './comments.js';
import { takeInteger, takeString } from './literals.js';
import { type Entry, takeInlineOptions, takeOption } from './option-syntax.js';
import { readable } from './text.js';
import type { Token, Tokens } from './tokens.js';

export interface Import {
  readonly name: string;
  readonly modifier: 'public' | 'weak' | 'option' | undefined;
  readonly line: number;
}

/** What was lifted out of a declaration. Its ranges include their ends, and `max` is infinity. */
export interface Note extends NamedNode {
  readonly index: number;
  number: number;
  isGroup: boolean;
  hasBody: boolean;
  readonly written: Entry[];
  readonly extensionRanges: RangeNode[];
  readonly reservedRanges: RangeNode[];
  readonly reservedNames: string[];
  typeLines?: Map<string, number> | undefined;
}

/** One line of the outline, and the line of the source that it stands for. */
export interface Statement {
  readonly text: string;
  readonly line: number;
}

/** The word that opens a block. Fields in a `oneof` or an `extend` belong to the scope around it. */
interface Block {
  readonly keyword: string;
  readonly note: Note;
  readonly statements: Statement[];
  readonly scope?: Block | undefined;
  /** How many messages it is in. */
  readonly depth: number;
}

export const LABELS = ['optional', 'required', 'repeated'];
const SYNTAXES = { syntax: ['proto2', 'proto3'], edition: ['2023', '2024', '2026'] };
const NAMED_BLOCKS = ['message', 'enum', 'service', 'oneof', 'rpc'];
const ENDS_OF_HEAD = ['=', '[', ';', '{', '}'];
/** The limit of protoc and of protobufjs. */
const MAX_MESSAGE_DEPTH = 32;
/** Ends each type name in the outline, so that a type may have the name of a keyword. */
const TYPE_MARK = '_';

export class Outline {
  /** `proto2`, `proto3` or an edition's year. */
  syntax = 'proto2';
  package = '';
  readonly imports: Import[] = [];
  readonly statements: Statement[] = [];
  readonly #notes: Note[] = [];
  readonly fileNote = this.#addNote();
  readonly #tokens: Tokens;

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
    const file = { keyword: '', note: this.fileNote, statements: this.statements, depth: 0 };
    while (tokens.next.kind !== 'end') if (!this.#liftHeader()) this.#readStatement(file);
  }

  /** The note of the declaration that has this name in the outline. */
  noteOf(name: string): Note {
    return this.#notes[Number(name.slice(1))] as Note;
  }

  /** What a word of the outline was in the source. */
  original(word: string): string {
    if (/^_\d+$/.test(word)) return this.noteOf(word)?.name ?? word;
    return word.endsWith(TYPE_MARK) ? word.slice(0, -1) : word;
  }

  #liftHeader(): boolean {
    const tokens = this.#tokens;
    const { text: keyword, line } = tokens.next;
    if (tokens.skip('import')) {
      const modifier = (['public', 'weak', 'option'] as const).find((each) => tokens.skip(each));
      this.imports.push({ name: readable(takeString(tokens)), modifier, line });
    } else if (tokens.skip('package')) {
      if (this.package !== '') throw tokens.error(`the file is already in the package ${this.package}`);
      this.package = tokens.takeDottedName();
    } else if (keyword === 'syntax' || keyword === 'edition') {
      tokens.take();
      if (this.statements.length > 0) throw tokens.error(`the ${keyword} must be the first statement of the file`);
      tokens.expect('=');
      this.syntax = readable(takeString(tokens));
      const known = SYNTAXES[keyword];
      if (!known.includes(this.syntax))
        throw tokens.error(`the ${keyword} "${this.syntax}" is not one of ${known.join(', ')}`);
      this.statements.push({ text: `${keyword} = "${this.syntax}";`, line });
    } else return false;
    tokens.expect(';');
    return true;
  }

  #readStatement(block: Block): void {
    const tokens = this.#tokens;
    const { keyword, note } = block;
    if (tokens.skip(';')) return;
    if (keyword !== 'extend' && this.#skipKeyword('option', 1)) {
      note.written.push(takeOption(tokens));
      // proto-loader lets a file's option go without its semicolon.
      if (keyword === '') return;
    } else if (keyword === 'message' && this.#skipKeyword('extensions', 2)) {
      const ranges = this.#takeRanges();
      const written = takeInlineOptions(tokens);
      for (const range of ranges)
        note.extensionRanges.push({ ...range, written: written.length > 0 ? written : undefined });
    } else if (
      (keyword === 'message' || keyword === 'enum') &&
      this.#skipKeyword('reserved', keyword === 'enum' ? 1 : 2)
    ) {
      this.#liftReserved(note);
    } else {
      this.#readDeclaration(block);
      return;
    }
    tokens.expect(';');
  }

  /** buf takes a keyword for a name where "=" follows at this distance, as in `option = 1` and `reserved a = 1`. */
  #skipKeyword(word: string, distance: number): boolean {
    const tokens = this.#tokens;
    return tokens.next.text === word && tokens.peek(distance).text !== '=' && tokens.skip(word);
  }

  #liftReserved(note: Note): void {
    const tokens = this.#tokens;
    do {
      if (tokens.next.kind === 'string') note.reservedNames.push(readable(takeString(tokens)));
      else if (tokens.next.kind === 'word') note.reservedNames.push(tokens.take().text);
      else note.reservedRanges.push(this.#takeRange());
    } while (tokens.skip(','));
  }

  #takeRanges(): RangeNode[] {
    const ranges = [this.#takeRange()];
    while (this.#tokens.skip(',')) ranges.push(this.#takeRange());
    return ranges;
  }

  #takeRange(): RangeNode {
    const tokens = this.#tokens;
    const start = takeInteger(tokens);
    if (!tokens.skip('to')) return { start, end: start };
    const isOpen = ['max', 'MAX', 'Max'].some((word) => tokens.skip(word));
    return { start, end: isOpen ? Number.POSITIVE_INFINITY : takeInteger(tokens) };
  }

  #readDeclaration(block: Block): void {
    const tokens = this.#tokens;
    const note = this.#addNote();
    const { line, kind } = tokens.next;
    if (kind !== 'word' && tokens.next.text !== '.') throw tokens.unexpected('a declaration');
    note.comment = leadingComment(tokens.previous, tokens.next);
    const head: Token[] = [];
    while (!ENDS_OF_HEAD.includes(tokens.next.text)) head.push(tokens.take());
    const [keyword, text] =
      tokens.next.text === '=' ? this.#numbered(head, note, block) : this.#unnumbered(head, note, block);
    note.hasBody = tokens.skip('{');
    if (!note.hasBody) tokens.expect(note.isGroup ? '{' : ';');
    note.comment ??= trailingComment(tokens.previous as Token, tokens.next);
    const scope = block.scope ?? block;
    if (!note.hasBody || note.isGroup) block.statements.push({ text: `${text};`, line });
    if (!note.hasBody) return;

    const isPartOfScope = keyword === 'oneof' || keyword === 'extend';
    const bodyNote = note.isGroup ? this.#addGroupNote(note) : note;
    const depth = block.depth + Number(keyword === 'message');
    if (depth > MAX_MESSAGE_DEPTH) throw tokens.error(`messages may be declared at most ${MAX_MESSAGE_DEPTH} deep`);
    const body: Block = { keyword, depth, note: bodyNote, statements: [], scope: isPartOfScope ? scope : undefined };
    tokens.nested(() => {
      while (!tokens.skip('}')) this.#readStatement(body);
    });
    // A group is a field and a message. The message goes to the scope, since a oneof cannot hold one.
    const { statements } = note.isGroup ? scope : block;
    statements.push({ text: `${note.isGroup ? `message _${bodyNote.index}` : text} {`, line });
    for (const statement of body.statements) statements.push(statement);
    statements.push({ text: '}', line: (tokens.previous as Token).line });
  }

  /** A field or an enum's value. Returns the keyword of its block, and its text in the outline. */
  #numbered(head: Token[], note: Note, block: Block): [keyword: string, text: string] {
    const tokens = this.#tokens;
    const name = this.#liftName(head.pop(), note);
    tokens.expect('=');
    note.number = takeInteger(tokens);
    note.written.push(...takeInlineOptions(tokens));
    const { reservedNames, reservedRanges } = (block.keyword === 'oneof' ? (block.scope as Block) : block).note;
    if (reservedNames.includes(note.name)) throw tokens.error(`the name ${note.name} is reserved`, note.line);
    if (reservedRanges.some(({ start, end }) => start <= note.number && note.number <= end)) {
      throw tokens.error(`${note.name} has the number ${note.number}, which is reserved`, note.line);
    }
    if (block.keyword === 'extend') note.typeLines = new Map([[block.note.name, block.note.line as number]]);
    const isLabelled = LABELS.includes(head[0]?.text ?? '') && (head.length > 1 || this.syntax === 'proto2');
    const label = isLabelled ? (head.shift() as Token).text : '';
    if (head.length === 0 && block.keyword !== 'enum') throw tokens.error('a field needs a type and a name', note.line);
    const isMap = head[1]?.text === '<';
    note.isGroup = head.length === 1 && head[0]?.text === 'group' && tokens.next.text === '{';
    const problem = this.#misplaced(label, isMap, note, block);
    if (problem !== undefined) throw tokens.error(problem, note.line);
    const type = this.#spell(head, note, isMap ? 3 : 0);
    return [note.isGroup ? 'message' : 'field', `${label} ${type} ${name} = ${note.index}`];
  }

  /** The mistakes in a field for which protobufjs would blame some other token. */
  #misplaced(label: string, isMap: boolean, { isGroup }: Note, { keyword }: Block): string | undefined {
    if (isMap && label !== '') return `a map cannot be ${label}`;
    if (isMap && keyword !== 'message') return 'a map cannot stand here: put it in a message of its own';
    if (keyword === 'oneof' && label !== '') return `a field in a oneof cannot be ${label}`;
    if (isGroup && !this.syntax.startsWith('proto')) return 'editions have no groups: use features.message_encoding';
    return undefined;
  }

  #unnumbered(head: Token[], note: Note, block: Block): [keyword: string, text: string] {
    const visibility = head[0]?.text === 'export' || head[0]?.text === 'local' ? (head.shift() as Token).text : '';
    const [first = this.#tokens.next, ...rest] = head;
    if (first.text === 'extend') {
      note.name = rest.map(({ text }) => text).join('');
      note.line = (rest[0] ?? first).line;
      return [first.text, `extend ${this.#spell(rest, note, 0)}`];
    }
    if (!NAMED_BLOCKS.includes(first.text)) {
      if (block.keyword === '') throw this.#tokens.unexpected('a message, enum, service, import or option', first);
      if (block.keyword === 'service') throw this.#tokens.unexpected('"rpc"', first);
      throw this.#tokens.error(`expected "=" and a number after "${(head.at(-1) ?? first).text}"`);
    }
    const name = this.#liftName(rest.shift(), note);
    return [first.text, `${visibility} ${first.text} ${name} ${this.#spell(rest, note, 0)}`];
  }

  #liftName(token: Token | undefined, note: Note): string {
    if (token?.kind !== 'word') throw this.#tokens.unexpected('a name', token);
    note.name = token.text;
    note.line = token.line;
    return `_${note.index}`;
  }

  /** Joins the parts of each type name. The first `plain` tokens, as in `map<string`, are left as they are. */
  #spell(tokens: readonly Token[], note: Note, plain: number): string {
    const words: string[] = [];
    let typeName = '';
    for (const [index, { kind, text, line }] of tokens.entries()) {
      const [before, after] = [tokens[index - 1]?.text, tokens[index + 1]];
      const isKeyword = (text === 'stream' && before === '(') || (text === 'returns' && before === ')');
      if (kind === 'string') throw this.#tokens.unexpected('a name', tokens[index]);
      if (index < plain || isKeyword || (kind !== 'word' && text !== '.')) {
        words.push(text);
        continue;
      }
      typeName += text;
      if (text === '.' ? after?.kind === 'word' : after?.text === '.') continue;
      if (text === '.') throw this.#tokens.error(`expected a name after "${typeName}"`, line);
      if (line !== note.line) note.typeLines = (note.typeLines ?? new Map()).set(typeName, line);
      words.push(typeName + TYPE_MARK);
      typeName = '';
    }
    return words.join(' ');
  }

  #addGroupNote(field: Note): Note {
    const { name, line, comment } = field;
    field.comment = undefined;
    return Object.assign(this.#addNote(), { name: capitalize(name), line, comment });
  }

  #addNote(): Note {
    const note: Note = {
      index: this.#notes.length,
      name: '',
      number: 0,
      isGroup: false,
      hasBody: false,
      written: [],
      extensionRanges: [],
      reservedRanges: [],
      reservedNames: [],
    };
    this.#notes.push(note);
    return note;
  }
}
