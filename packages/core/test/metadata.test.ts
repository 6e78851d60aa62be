import { binaryKey, Metadata, textKey } from '@switchyard/core';
import { describe, expect, it, vi } from 'vitest';

const numbers = { serialize: String, parse: Number };
const jsonMarshaller = () => ({
  serialize: vi.fn((value: object) => Buffer.from(JSON.stringify(value))),
  parse: vi.fn((bytes: Uint8Array): object => JSON.parse(Buffer.from(bytes).toString())),
});

describe('Metadata', () => {
  it('folds names to lower case and keeps repeated values in order', () => {
    const metadata = new Metadata({ 'X-Id': ['a', 'b'], skipped: undefined, other: '' }).append('x-ID', 'a');
    expect(metadata.get('X-ID')).toBe('a');
    expect(metadata.getAll('x-id')).toEqual(['a', 'b', 'a']);
    expect([...metadata]).toEqual([
      ['x-id', 'a'],
      ['x-id', 'b'],
      ['other', ''],
      ['x-id', 'a'],
    ]);
    expect(metadata.size).toBe(4);
  });

  it('replaces and deletes every value of a name', () => {
    const metadata = new Metadata([
      ['a', '1'],
      ['a', '2'],
      ['b', '3'],
    ]);
    expect(metadata.set('A', '4').getAll('a')).toEqual(['4']);
    expect([metadata.delete('a'), metadata.delete('a')]).toEqual([true, false]);
    expect([metadata.has('a'), metadata.get('a'), metadata.has('b')]).toEqual([false, undefined, true]);
    expect(new Metadata().size).toBe(0);
  });

  it.each(['', 'a b', 'a:b', ':path', 'naïve', 'a\n', '\u212a'])('refuses the name %j', (name) => {
    expect(() => new Metadata().set(name, 'x')).toThrow(/Invalid metadata name/);
  });

  it.each(['Content-Type', 'grpc-status', 'grpc-timeout', 'te', 'connection'])('keeps %s for the protocol', (name) => {
    expect(() => new Metadata({ [name]: 'x' })).toThrow(/reserved/);
  });

  it.each(['secret\r\nx: y', 'secret\n', ' secret', 'secret ', 'secreté', 7, null, Buffer.from('secret')])(
    'refuses the text value %j without quoting it, and changes nothing',
    (value) => {
      const metadata = new Metadata({ token: 'old' });
      expect(() => metadata.set('token', value as string)).toThrow(/^(?!.*secret).*"token".*"token-bin"/s);
      expect(metadata.get('token')).toBe('old');
    },
  );

  it('leaves out an undefined value in a record, and refuses one anywhere else by name', () => {
    const missing = undefined as never;
    expect(new Metadata({ token: missing }).size).toBe(0);
    expect(() => new Metadata().set('token', missing)).toThrow('"token": it is undefined');
    expect(() => new Metadata([['key-bin', missing]])).toThrow('"key-bin": it is undefined');
  });

  it('takes only bytes under a -bin name, and copies them', () => {
    expect(() => new Metadata({ 'a-bin': 'text' })).toThrow(/takes a Uint8Array/);
    const bytes = Uint8Array.of(1, 2);
    const original = new Metadata({ 'a-bin': bytes });
    const clone = original.clone();
    bytes.fill(8);
    expect(original.get('a-bin')).toEqual(Buffer.of(1, 2));
    original.get('a-bin')?.fill(9);
    expect(clone.get('a-bin')).toEqual(Buffer.of(1, 2));
  });

  it('refuses what is no source of entries', () => {
    expect(() => new Metadata('a=b' as never)).toThrow(/record or an iterable/);
  });

  it('merges with itself', () => {
    const metadata = new Metadata({ a: '1' });
    expect(metadata.merge(metadata).getAll('a')).toEqual(['1', '1']);
  });

  it('forwards a received entry that it would not let an application make', () => {
    const received = Metadata.received(['odd!name', 'caf\xe9']);
    expect([...new Metadata(received)]).toEqual([['odd!name', 'caf\xe9']]);
    expect(received.get('odd!name')).toBe('caf\xe9');
  });

  it.each([0, 1, 2, 3, 17, 68])('counts %i bytes at their unpadded base64 length', (length) => {
    const bytes = Buffer.alloc(length);
    const metadata = new Metadata({ ab: 'cde', 'f-bin': bytes });
    expect(metadata.byteLength).toBe(2 + 3 + 32 + 5 + bytes.toString('base64url').length + 32);
  });
});

describe('typed keys', () => {
  it('are equal by name, and share entries with plain names', () => {
    const [first, second] = [textKey('X-Count', numbers), textKey('x-count', { ...numbers })];
    const metadata = new Metadata().set(first, 1).append('x-count', '2');
    expect([first.equals(second), first.equals(textKey('other', numbers))]).toEqual([true, false]);
    expect(metadata.getAll(second)).toEqual([1, 2]);
    expect(metadata.getAll('x-count')).toEqual(['1', '2']);
  });

  it('match their kind to the name, and check what a marshaller gives', () => {
    expect(() => textKey('a-bin', numbers)).toThrow(/use binaryKey/);
    expect(() => binaryKey('a', jsonMarshaller())).toThrow(/"a-bin"/);
    const key = textKey('a', { serialize: () => 'two\nlines', parse: String });
    expect(() => new Metadata().set(key, '')).toThrow(/printable ASCII/);
  });

  it('serialize a binary value only when bytes are needed, and then once', () => {
    const marshaller = jsonMarshaller();
    const key = binaryKey('user-bin', marshaller);
    const user = { id: 7 };
    const metadata = new Metadata().set(key, user).clone();
    expect(metadata.get(key)).toBe(user);
    expect(marshaller.serialize).not.toHaveBeenCalled();

    expect([...metadata]).toEqual([['user-bin', Buffer.from('{"id":7}')]]);
    expect(metadata.get(binaryKey('user-bin', jsonMarshaller()))).toEqual(user);
    expect(marshaller.serialize).toHaveBeenCalledOnce();
  });
});
