import { Metadata } from '@switchyard/core';
import { DEFAULT_LIMITS } from '@switchyard/core/internal';
import { expect, test } from 'vitest';
import { headFor, ScriptedConnection, ScriptedStream } from './support.js';

test.each([
  [
    'receiveMessage',
    [Buffer.of(1)],
    'receiveMessage(buffer) takes a buffer, as in new ChunkBuffer(bytes), but was given an instance of Buffer',
  ],
  [
    'receiveHeaders',
    [['a', 'b']],
    'takes a Metadata, as from Metadata.received(fields), but was given an instance of Array',
  ],
  ['receiveObject', [{}], 'takes a codec, but was given undefined'],
  ['receiveObject', [{}, { decode() {} }], 'takes a size in bytes'],
  ['receiveStatus', [0, 'fine'], 'takes { code, message }, but was given number'],
  ['receiveStatus', [{ code: 0, message: '', trailers: {} }], 'receiveStatus({ trailers }) takes a Metadata'],
  ['receiveCredit', [undefined], 'receiveCredit(credit) takes the number'],
])('a stream’s %s says what is wrong with %j', (method, args, text) => {
  expect(() => new ScriptedStream(DEFAULT_LIMITS)[method](...args)).toThrow(text);
});

test('a connection says what is wrong with a call or a shutdown', () => {
  const [connection, stream] = [new ScriptedConnection(), new ScriptedStream(DEFAULT_LIMITS)];
  expect(() => connection.receiveStream(headFor('/a/b'), stream)).toThrow('a BaseStream first');
  expect(() => connection.receiveStream(stream, { metadata: new Metadata() })).toThrow('a head with a path');
  expect(() => connection.receiveStream(stream, headFor('/a/b', { metadata: [] }))).toThrow('takes a Metadata');
  expect(() => connection.receiveShutdown({ hint: 'max_age' })).toThrow('takes reason.hint');
});
