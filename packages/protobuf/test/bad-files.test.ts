import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadProtoSync, parseProto } from '@switchyard/protobuf';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith, UNUSUAL } from './support/tools.js';

/** Each body starts on line 2, and `|` stands for the end of a line. */
function loadAsImport(header: string, body: string): void {
  const folder = folderWith({
    'main.proto': 'import "bad.proto";',
    'bad.proto': `${header}\n${body.replaceAll('|', '\n')}`,
  });
  loadProtoSync(join(folder, 'main.proto'));
}

test.each([
  ['message A {|int32 n = ;|}', '3: expected a number, but found ";"'],
  ['message A {|int32 a = 1|int32 b = 2;|}', '3: expected ";", but found "int32"'],
  ['message A {|int32 n;|}', '3: expected "=" and a number after "n"'],
  ['message A {|int32 n = 1;', '3: the file ends in the middle of a declaration'],
  ['message A {}|}', '3: expected a declaration, but found "}"'],
  ['|mesage A {}', '3: expected a message, enum, service, import or option, but found "mesage"'],
  ['|/* open|message A {}', '3: a comment that starts here is never closed'],
  ['|import "open;|', '3: a string is not closed on the line where it starts'],
  ['|import “a.proto”;', '3: the character "“" may stand only in a comment or a string'],
  ['|import "gone.proto";', '3: cannot find the import "gone.proto". Looked in'],
  ['package a;|package b;', '3: the file is already in the package a'],
  ['// Nope|message B { int32 Nope = 1; }|message A {|Nope n = 1;|}', '5: the type Nope is not declared'],
  ['message A {|map<string,|Nope> n = 1;|}', '4: the type Nope is not declared'],
  ['message A {}|service S {|rpc M(A)|returns (Nope);|}', '5: the type Nope is not declared'],
  ['|extend Nope {|int32 n = 1;|}', '3: the type Nope is not declared'],
  ['enum E { Z = 0; }|service S { rpc M(E) returns (E); }', '3: E is an enum, where a message type is needed'],
  ['message B { int32 b = 1; }|message A {|int32 a = 1;|int32 b = 1;|}', '5: A.b has the number of A.a'],
  ['message A {|int32 a = 1;|oneof o {|int32 b = 1;|}|}', '5: A.b has the number of A.a'],
  ['message A {|int32 zero = 0;|}', '3: the number of A.zero must be from 1 to 536870911'],
  ['message A {|int32 a = 1;|string a = 2;|}', '4: a is declared twice in A'],
  ['message A {}|enum A { Z = 0; }', '3: A is already declared in'],
  ['message A {|reserved 1 to 3;|int32 a = 2;|}', '4: a has the number 2, which is reserved'],
  ['enum E {|A = 0;|B = 0;|}', '4: B has the number of A: change it, or set the option allow_alias'],
  ['|enum E {}', '3: the enum E has no values'],
  ['message A {|map<float, A> m = 1;|}', "3: a map's key must be an integer, a bool or a string, not float"],
  ['message A {|repeated map<string, A> m = 1;|}', '3: a map cannot be repeated'],
  ['message A {|oneof o {|repeated int32 n = 1;|}|}', '4: a field in a oneof cannot be repeated'],
  [`|${'message A {'.repeat(40)}`, '3: messages may be declared at most 32 deep'],
  [`|option (a) = ${'{ a '.repeat(200)}`, '3: this is nested more than 100 deep'],
])('a mistake is given with its file, line and cause: %#', (body, problem) => {
  expect(() => loadAsImport('syntax = "proto3";', body)).toThrow(`bad.proto:${problem}`);
});

test.each([
  ['', 'message A {|int32 n = 1;|}', '3: a field in proto2 must be optional, required or repeated'],
  ['', 'message A {|optional int32 n = 1 [default = 1.5];|}', '3: the default of n is not a value of the type int32'],
  ['', 'enum E { Z = 0; }|message A { optional E e = 1 [default = Y]; }', '3: the default of e is not a value'],
  ['', 'message A {}|syntax = "proto3";', '3: the syntax must be the first statement of the file'],
  ['', 'edition = "1999";', '2: the edition "1999" is not one of 2023, 2024'],
  ['edition = "2023";', 'message A {|required int32 n = 1;|}', '3: a field cannot be required here, in edition 2023'],
  ['edition = "2023";', 'message A {|group G = 1 {}|}', '3: editions have no groups'],
  ['edition = "2023";', '|option features.enum_type = SHUT;', '3: features.enum_type must be set once, to one of OPEN'],
])('a mistake in proto2 or an edition is given likewise: %s %s', (header, body, problem) => {
  expect(() => loadAsImport(header, body)).toThrow(`bad.proto:${problem}`);
});

test('a file with a slip anywhere in it is either described, or refused with a line', () => {
  const imports = Object.fromEntries(
    readdirSync(UNUSUAL).map((name) => [name, readFileSync(join(UNUSUAL, name), 'utf8')]),
  );
  const slips = fc.record({
    name: fc.constantFrom(...Object.keys(imports)),
    place: fc.nat(),
    dropped: fc.nat(2),
    added: fc.constantFrom('', ...'{}[]()<>=;,.-"', ' 1 ', ' A ', ' map ', ' group ', ' option ', ' repeated '),
  });
  const property = fc.property(slips, ({ name, place, dropped, added }) => {
    const pieces = (imports[name] as string).split(/\b/);
    const text = pieces.toSpliced(place % pieces.length, dropped, added).join('');
    try {
      parseProto(text, { fileName: 'slip.proto', imports }).descriptors();
    } catch (error) {
      expect(String(error)).toMatch(/^Error: \w+\.proto:\d+: /);
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
});

test('a descriptor set is named for what it is', () => {
  const [file] = parseProto('package shop; message A {}', { fileName: 'shop/a.proto' }).descriptors();
  const set = Buffer.concat([Buffer.of(0x0a, file.length), file]);
  const folder = folderWith({ 'shop.protoset': set });
  expect(() => loadProtoSync(join(folder, 'shop.protoset'))).toThrow(
    'shop.protoset: this is a compiled descriptor set',
  );
});
