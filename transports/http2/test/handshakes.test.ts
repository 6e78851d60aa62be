import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { affordsConnection } from '@switchyard/core/internal';
import { expect, onTestFinished, test } from 'vitest';
import { Handshake } from '../src/net/handshake.js';

test('beyond what the process can afford, the oldest unfinished handshake gives way', async () => {
  const pending = new Set();
  const failures = [];
  onTestFinished(() => pending.forEach((handshake) => void handshake.drop()));
  const arrive = (link = new PassThrough()) => {
    new Handshake(link, pending, 60_000, ({ message }) => failures.push(message));
    return link;
  };
  const oldest = arrive();
  while (affordsConnection(pending.size)) arrive();
  const limit = pending.size;
  expect(failures).toEqual([]);

  arrive();
  await once(oldest, 'close');
  expect(pending.size).toBe(limit);
  expect(failures).toEqual([expect.stringContaining('too many handshakes')]);
});
